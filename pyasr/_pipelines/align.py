"""`pyasr align`: the times of words and phones."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._corpus import Utterance
from pyasr._execution.workers import ClusterLike
from pyasr._guard import Draft, Guard
from pyasr._library.alignment import Mismatch, Timing, Transcribed
from pyasr._library.arguments import taken, with_common_arguments
from pyasr._library.inputs import SEED_MFCC, NoAudioError, Reader, Resources, inventory, map_phones, warn_of_remarks
from pyasr._library.model import Model, Words, opened, source_of
from pyasr._output import Interval
from pyasr._pipelines.archive.archive import Archive
from pyasr._pipelines.archive.batches import Batch
from pyasr._pipelines.outputs import (
    ALIGNMENT_FILES,
    Documents,
    Notes,
    RunLog,
    chosen_formats,
    phones_of,
    write_alignment,
)

_Aligned = tuple[Timing | None, list[Mismatch]]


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
    redo: bool = False,
    weights: PathLike | None = None,
    phone_map: PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    jobs: int | None = None,
    cluster: ClusterLike | None = None,
    listener: Listening = None,
) -> dict[str, list[Interval]]:
    """Time the words and phones of transcripts, and mark where text and sound disagree.

    Adds to the output folder: `phones.ctm`, `words.ctm`, `text` and the `formats`. Recordings that it has already are
    skipped, unless anything has changed. Returns the phones of each of the corpus's recordings.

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
    recordings = reader.corpus(corpus, need_text=True, with_unchecked=True)
    source = opened(model, recordings.utterances, gaussians_of, weights)
    archive = Archive[_Aligned](align, given, recordings, guard)
    documents = Documents(archive.corpus, archive.stems, Path(output), wanted, frozenset({"textgrid"}), encoding)
    guard.add_corpus(corpus, recordings, documents.names())
    chosen, texts = source._chosen(reader), [each.text or "" for each in recordings.utterances]
    language_id = chosen.language_number(language)
    if (known := chosen.lexicon(lexicon, language_id, texts)) is None:
        raise chosen.lacks_lexicon()
    warn_of_remarks(texts, known.writing)
    stand_ins = map_phones(chosen.acoustic, inventory([known]), phone_map, encoding)
    words = Words(chosen.in_letters(known, lexicon, language_id), language_id, lexicon)
    aligner = source._for_words(words, stand_ins)
    archive.find_done(documents)
    phones = archive.phones_done()

    def write(draft: Draft, found: Mapping[Utterance, _Aligned]) -> None:
        timings = {each: timing for each, (timing, _) in found.items() if timing is not None}
        write_alignment(
            draft, documents, timings, [each for _, own in found.values() for each in own], subtitles_as_written
        )
        RunLog(draft).phone_map(stand_ins, known)
        phones.update(phones_of(timings))

    facts = {"lexicon": lexicon, "model": source_of(model), "language": language}
    with archive.started(taken(Resources, given), source) as speech:
        transcribed = aligner._transcribed(speech, None)
        with archive.adding(write, reader, facts, transcribed.missing) as add:
            for batch in archive.batches(speech):
                for each in _aligned(aligner, transcribed, batch, adapt):
                    add(*each)
    return archive.by_own_names(phones)


def _aligned(
    model: Model, speech: Transcribed, batch: Batch, adapt: bool
) -> Iterator[tuple[Utterance, _Aligned, Notes]]:
    try:
        aligned = model._aligned(speech.only(batch.heard), adapt=adapt)
        timings, skipped, mismatches = aligned._timings(), aligned._skipped(), aligned._speech.cutting.mismatches
        is_usable = True
    except NoAudioError as error:
        timings, skipped, mismatches, is_usable = {}, list(error.skipped), [], False
    notes = {each.id: Notes(usable=is_usable) for each in batch.heard}
    for each in skipped:
        notes[each.id if each.id in notes else each.id.rpartition("[")[0]].skipped.append(each)
    for mismatch in mismatches:
        notes[mismatch.utterance.id].mismatches.append(mismatch)
    return ((each, (timings.get(each), notes[each.id].mismatches), notes[each.id]) for each in batch.wanted)
