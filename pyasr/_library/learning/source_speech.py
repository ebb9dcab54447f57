"""The speech that a source model was trained on, read and aligned again for a port."""

from pyasr._features import check_front_end
from pyasr._library.inputs import Resources, inventory, map_phones, stand_in_for
from pyasr._library.learning.transcribed_languages import TranscribedLanguages
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.recognition import adapt_to_transcripts
from pyasr._steps.port.retraining import SourceSpeech
from pyasr._steps.shards.shard import keeping_features


def source_speech(
    read: TranscribedLanguages, source: AcousticModel, stand_ins: dict[str, str], resources: Resources
) -> SourceSpeech:
    """`stand_ins` has the source's unit for each of the target's."""
    units, utterances = inventory(read.lexicons.values()), [item.utterance for item in read.items]
    check_front_end(source.front_end, utterances)
    model = source.without_network().for_units(units, map_phones(source, units, None, None))
    model = model.for_languages(list(read.lexicons))
    speech, _ = resources.load(read.items, units, model.front_end)
    speech = keeping_features(speech, sum(each.duration for each in utterances) / model.front_end.frame_shift)
    speech = align(adapt_to_transcripts(speech, model) if model.speaker_adaptive else speech, model)
    borrowers = {own: unit for unit, own in stand_ins.items()} | {unit: unit for unit in stand_ins}
    all_trained = dict.fromkeys(stand_ins, float("inf"))
    nearest = {unit: borrowers.get(unit) or stand_in_for(unit, all_trained, source.spelling) for unit in units}
    return SourceSpeech(speech, model, stand_ins, nearest)
