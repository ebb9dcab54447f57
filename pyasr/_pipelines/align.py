"""`pyasr align`: the times of words and phones."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._execution.workers import ClusterLike
from pyasr._guard import Guard
from pyasr._library.alignment import force_align, timing_model, timings
from pyasr._library.inputs import SEED_MFCC, ChosenModel, Reader, Resources, as_tiers, transcribed, warn_of_remarks
from pyasr._library.model import Model, source_of
from pyasr._output import Interval
from pyasr._pipelines.arguments import with_common_arguments
from pyasr._pipelines.outputs import ALIGNMENT_FILES, Documents, RunLog, chosen_formats, write_alignment


@with_common_arguments
def align(
    corpus: PathLike,
    output: PathLike,
    *,
    model: Model | PathLike = SEED_MFCC,
    lexicon: PathLike | None = None,
    language: str | None = None,
    gaussians_of: str | None = None,
    formats: str | Sequence[str] | None = None,
    subtitles_as_written: bool = False,
    adapt: bool = True,
    weights: PathLike | None = None,
    phone_map: PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
) -> dict[str, list[Interval]]:
    """Time the words and phones of transcripts, and mark where text and sound disagree.

    Writes `phones.ctm`, `words.ctm`, `text` and the `formats`. Returns each recording's phones.

    Args:
        corpus: Transcribed speech: a folder of recordings, a table, a Kaldi data folder or one file.
        output: The folder to write into.
        model: A `Model`, its file, or a bundled name.
        lexicon: A file of pronunciations, in place of those that the model keeps.
        language: Which language of a multilingual model is spoken.
        subtitles_as_written: Subtitles keep the transcript's case and punctuation, as the tier `written` does.
        adapt: Adapt to each speaker before the last alignment.
    """
    wanted = chosen_formats(formats)
    reader = Reader(encoding, alphabet, channel, allow_commands, as_tiers(tier), writing_system, brackets)
    guard = Guard.of_folder(output, ALIGNMENT_FILES, inputs=[corpus, model, lexicon, phone_map, writing_system])
    recordings = reader.corpus(corpus, need_text=True)
    chosen = ChosenModel.open(source_of(model), recordings.utterances, reader, gaussians_of)
    documents = Documents(
        recordings,
        Path(output),
        wanted,
        frozenset({"textgrid"}),
        encoding,
        "written" if subtitles_as_written else "words",
    )
    guard.add_corpus(corpus, recordings, documents.names())

    language_id = chosen.language_number(language)
    known = chosen.lexicon(lexicon, language_id, (utterance.text or "" for utterance in recordings.utterances))
    if known is None:
        raise chosen.lacks_lexicon()
    items, missing = transcribed(
        recordings.utterances, chosen.in_letters(known, lexicon, language_id), lexicon, language_id
    )
    items = [replace(item, written=tuple(known.as_written(item.utterance.text or ""))) for item in items]
    warn_of_remarks((each.text or "" for each in recordings.utterances), known.writing)
    acoustic, stand_ins = timing_model(chosen.acoustic, known, phone_map, encoding)
    with force_align(items, acoustic, Resources(weights, jobs, cluster), adapt=adapt, joint=True) as alignment:
        found, mismatches = timings(alignment), alignment.cutting.mismatches

    with guard.writing() as draft:
        phone_tiers = write_alignment(draft, documents, found, mismatches)
        log = RunLog(draft)
        log.run("align", reader, corpus=corpus, lexicon=lexicon, model=source_of(model), language=language)
        log.skipped(recordings.skipped + alignment.skipped)
        log.mismatches(mismatches)
        log.missing_words(missing)
        log.phone_map(stand_ins, known)
    return phone_tiers
