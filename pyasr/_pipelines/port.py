"""`pyasr port`: a source model fitted to a new language."""

from dataclasses import replace
from pathlib import Path

from pyasr._base.files import PathLike, check_output
from pyasr._execution.workers import ClusterLike
from pyasr._features import check_front_end
from pyasr._model.model import Model
from pyasr._model.questions import UNKNOWN
from pyasr._pipelines.inputs import Reader, as_model, check_choice, inventory, map_phones, transcribed
from pyasr._pipelines.remarks import Remarks
from pyasr._pipelines.session import open_speech
from pyasr._pipelines.stages import Stages
from pyasr._pipelines.train import ONLY_LANGUAGE
from pyasr._steps import porting
from pyasr._steps.adaptation import UPDATES
from pyasr._steps.alignment import find_unaligned


def port(
    corpus: PathLike,
    output: PathLike,
    *,
    lexicon: PathLike,
    model: Model | PathLike,
    tree: str = "pdts",
    update: str = "mllr+map",
    phone_map: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
) -> Model:
    """Port a source model to the language of a small corpus."""
    check_choice("--tree", tree, porting.TREES)
    check_choice("--update", update, UPDATES)
    options = porting.PortOptions(tree, update)
    check_output(Path(output))
    reader = Reader(encoding, alphabet, channel, allow_commands)
    source = as_model(model)._acoustic
    recordings, words = reader.corpus(corpus, need_text=True), reader.lexicon(lexicon)
    check_front_end(source.front_end, recordings.utterances)
    items, missing = transcribed(recordings, words, lexicon, UNKNOWN)
    units = inventory([words])
    mapping = map_phones(source, units, phone_map, encoding)
    source = source.for_units(units, mapping)

    stages = Stages()
    with open_speech(items, units, source.front_end, jobs, cluster) as (speech, unreadable):
        skipped = recordings.skipped + unreadable + find_unaligned(speech, source)
        ported = stages.run("adapting", porting.settle_in, speech, source, options)
        ported = stages.run("specializing", porting.specialize, speech, ported, source, options)

    result = Model(replace(ported, languages=(ONLY_LANGUAGE,)), {ONLY_LANGUAGE: words.to_json()})
    result.save(output)
    stages.discard()
    remarks = Remarks.beside(Path(output))
    remarks.skipped(skipped)
    remarks.missing_words(missing)
    remarks.phone_map(mapping, words, phone_map)
    return result
