"""`pyasr export`: a model, and what it makes of a corpus, as Kaldi's files."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Corpus, Skipped
from pyasr._guard import Guard
from pyasr._lexicon import Lexicon
from pyasr._library.alignment import Mismatch
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import ChosenModel, Reader, Resources, by_voice, in_units_of, inventory, map_phones
from pyasr._library.model import Model, Words, opened
from pyasr._library.speech import speech_of
from pyasr._model.acoustic import SILENCE_BONUS, AcousticModel
from pyasr._model.kaldi import KaldiModel
from pyasr._model.questions import NOISE_ID
from pyasr._pipelines.outputs import Notes, RunLog, kaldi_files
from pyasr._steps.segment.pauses import cut_at_pauses
from pyasr._steps.shards.speech import Item, by_item

_log = logging.getLogger(__name__)


@with_common_arguments
def export(
    model: Model | PathLike,
    output: PathLike,
    *,
    corpus: PathLike | None = None,
    lexicon: PathLike | None = None,
    language: str | None = None,
    align: bool = True,
    adapt: bool = True,
    likelihoods: bool = False,
    weights: PathLike | None = None,
    phone_map: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    listener: Listening = None,
) -> dict[str, int]:
    """Write a model and its lexicon for Kaldi, and a corpus's features and alignments. Returns their sizes.

    Args:
        model: A `Model`, its file, or a bundled name.
        output: The folder to write into.
        corpus: Speech to write features and alignments of; by default only the model is written.
        lexicon: A file of pronunciations, in place of those that the model keeps.
        language: Which language of a multilingual model is spoken.
        align: Align the corpus, if it has transcripts.
        adapt: Estimate each speaker's fMLLR transform from the transcripts.
        likelihoods: Write each frame's log-likelihood under each pdf too.
    """
    if likelihoods and corpus is None:
        raise InputError("--likelihoods needs speech to score: give --corpus.")
    reader, folder, resources = Reader.of(locals()), Path(output), Resources(weights, jobs)
    guard = Guard.of_folder(folder, kaldi_files.NAMES, inputs=[model, corpus, lexicon, phone_map])
    recordings = Corpus([], [], {}) if corpus is None else reader.corpus(corpus, need_text=False)
    source = opened(model, recordings.utterances, weights=weights)
    chosen, resources = source._chosen(reader), resources.with_weights(source._weights)
    if corpus is not None:
        guard.add_corpus(corpus, recordings)
    language_id = chosen.language_number(language)
    kaldi_files.check_unused(folder)

    known = chosen.lexicon(lexicon, language_id, None)
    acoustic = _over_lexicon(chosen, known, phone_map)
    own_lm = chosen.saved.lm if lexicon is None else None
    writer = kaldi_files.KaldiFolder(
        folder, acoustic, KaldiModel(acoustic, language_id), own_lm.words if own_lm else None, likelihoods
    )

    def write(
        words: Lexicon | None,
        skipped: Sequence[Skipped],
        speech: Iterator[tuple[Item, kaldi_files.Frames]] | None = None,
        archives: Sequence[str] = (),
    ) -> dict[str, int]:
        with guard.writing() as draft:
            sizes = writer.write(draft, words, speech, archives)
            log = RunLog(draft)
            log.notes(Notes([*recordings.skipped, *skipped], mismatches=mismatches))
            log.missing_words(missing)
        return sizes

    missing, mismatches = Counter[str](), list[Mismatch]()
    if said := [each for each in recordings.utterances if each.text and align]:
        known = _with_words(known, chosen.lexicon(lexicon, language_id, [each.text or "" for each in said]), acoustic)
        if known is None:
            raise chosen.lacks_lexicon()
        mapped = source._with(acoustic)._changed(_words=Words(known, language_id, lexicon))
        speech = speech_of(replace(recordings, utterances=said), resources)
        aligned = mapped.align(speech, adapt=adapt, network=False, silence_bonus=SILENCE_BONUS)
        missing, mismatches = aligned.missing_words, aligned._speech.cutting.mismatches
        frames = aligned._measured(kaldi_files.frames_of, "writing") if aligned._shards else None
        untold = [Skipped(each.id, "has no transcript") for each in recordings.utterances if not each.text]
        sizes = write(known, untold + aligned._skipped(), frames, ["ali", *["trans"] * adapt])
    elif recordings.utterances:
        pieces = cut_at_pauses(recordings.utterances).values()
        items = by_voice(Item(each, language_id) for own in pieces for each in own)
        with resources.started() as started:
            shards, unreadable = started.load_for(acoustic, items)
            sizes = write(known, unreadable, by_item(items, shards, kaldi_files.frames_of, acoustic, "writing"))
    else:
        sizes = write(known, [])

    if own_lm is not None and own_lm.usual == "open":
        _log.warning("the open vocabulary cannot be exported: Kaldi will hear only the lexicon's whole words.")
    return sizes


def _with_words(known: Lexicon | None, said: Lexicon | None, model: AcousticModel) -> Lexicon | None:
    """Add the transcripts' words that the model can spell, in its phones: final.mdl must not depend on the corpus."""
    own = known.words if known else {}
    if said is None:
        return known
    new = said.with_words({key: word for key, word in said.words.items() if key not in own})
    return said.with_words(dict(sorted((in_units_of(model, new).words | own).items())))


def _over_lexicon(chosen: ChosenModel, lexicon: Lexicon | None, phone_map: PathLike | None) -> AcousticModel:
    """The lexicon's phones. A model of one language keeps its others too, for words to come."""
    model = chosen.acoustic
    units = model.units if lexicon is None else inventory([lexicon])
    if len(model.languages) == 1:
        units = (*units[: NOISE_ID + 1], *sorted({*units[NOISE_ID + 1 :], *chosen.saved.phones}))
    return model.for_units(units, map_phones(model, units, phone_map, chosen.reader.encoding))
