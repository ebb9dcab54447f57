"""`pyasr align`: the times of words and phones."""

from collections.abc import Sequence
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._execution.workers import ClusterLike
from pyasr._guard import Guard
from pyasr._library.arguments import taken, with_common_arguments
from pyasr._library.inputs import SEED_MFCC, Reader, Resources, inventory, map_phones, warn_of_remarks
from pyasr._library.model import Model, Words, opened, source_of
from pyasr._library.speech import speech_of
from pyasr._output import Interval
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
    listener: Listening = None,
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
    given = locals()
    wanted, reader = chosen_formats(formats), Reader.of(given)
    guard = Guard.of_folder(output, ALIGNMENT_FILES, inputs=[corpus, model, lexicon, phone_map, writing_system])
    recordings = reader.corpus(corpus, need_text=True)
    speech = speech_of(recordings, taken(Resources, given))
    source, subtitles = opened(model, speech, gaussians_of, weights), "written" if subtitles_as_written else "words"
    documents = Documents(recordings, Path(output), wanted, frozenset({"textgrid"}), encoding, subtitles)
    guard.add_corpus(corpus, recordings, documents.names())
    chosen, texts = source._chosen(reader), [each.text or "" for each in speech]
    language_id = chosen.language_number(language)
    if (known := chosen.lexicon(lexicon, language_id, texts)) is None:
        raise chosen.lacks_lexicon()
    warn_of_remarks(texts, known.writing)
    stand_ins = map_phones(chosen.acoustic, inventory([known]), phone_map, encoding)
    words = Words(chosen.in_letters(known, lexicon, language_id), language_id, lexicon)
    with speech._started() as speech:
        aligned = source._for_words(words, stand_ins).align(speech, adapt=adapt)
        found, skipped, mismatches = aligned._timings(), aligned._skipped(), aligned._speech.cutting.mismatches
    with guard.writing() as draft:
        phone_tiers = write_alignment(draft, documents, found, mismatches)
        log = RunLog(draft)
        log.run("align", reader, corpus=corpus, lexicon=lexicon, model=source_of(model), language=language)
        log.skipped(recordings.skipped + skipped)
        log.mismatches(mismatches)
        log.missing_words(aligned.missing_words)
        log.phone_map(stand_ins, known)
    return phone_tiers
