"""What `decode` writes of the paths that lost: the index for `search`, n-best lists and Kaldi's lattices."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from pyasr._base.timeline import Timeline
from pyasr._corpus import AudioSource, Corpus
from pyasr._guard import Draft
from pyasr._lattice.bins import BREAK, Bins
from pyasr._lattice.index import Entry, Index, Place, SaidWord
from pyasr._lattice.index_file import INDEX, save_index
from pyasr._lattice.kaldi import Part, lattice_lines, within_size
from pyasr._lattice.lattice import NO_WORD, WORD
from pyasr._lattice.written import written_index
from pyasr._library.recognition import Result
from pyasr._library.recognizer import Recognizer
from pyasr._output import one_field, write_lines, write_rows

LATTICES, LATTICE_WORDS = "lattices.txt", "words.txt"


def write_index(draft: Draft, results: Sequence[Result], recognizer: Recognizer, corpus: Corpus) -> None:
    entries, writing = [_entry(each, corpus) for each in results], recognizer._mapped.targets[0].words.writing
    checked = {
        entry.place: [each for each in result._fixed if each.checked]
        for entry, result in zip(entries, results, strict=True)
    }
    parts = (
        Index.of(entries, recognizer._transcriber.letters, writing),
        written_index(checked, writing, is_checked=True),
    )
    save_index(parts, draft.path(INDEX))


def write_alternatives(draft: Draft, results: Sequence[Result], recognizer: Recognizer) -> None:
    """An unwanted words.txt stays: it may be the user's own list."""
    options = recognizer._options
    if options.nbest is not None:
        write_rows(draft.path("nbest.tsv"), _nbest_rows(results, options.nbest))
    if options.lattices:
        listed = (word.spelling for target in recognizer._mapped.targets for word in target.lexicon.words.values())
        numbers = _earlier_numbers(draft) or {"<eps>": 0}
        for word in listed:
            numbers.setdefault(one_field(word), len(numbers))
        lines = (line for each in results for line in _lattice_lines(each, numbers, options.lattice_beam))
        write_lines(draft.path(LATTICES), lines)
        write_lines(draft.path(LATTICE_WORDS), (f"{word} {number}" for word, number in numbers.items()))


def _earlier_numbers(draft: Draft) -> dict[str, int]:
    """The lattices that the folder has already depend on them."""
    with suppress(OSError):
        if draft.final(LATTICES).is_file():
            lines = draft.final(LATTICE_WORDS).read_bytes().decode(errors="surrogateescape").split("\n")
            return {line.rpartition(" ")[0] or f" {number}": number for number, line in enumerate(lines[:-1])}
    return {}


def _entry(result: Result, corpus: Corpus) -> Entry:
    utterance = result._utterance
    source, seconds = utterance.source, corpus.recording_seconds[utterance.recording]
    channel = source.channel if isinstance(source, AudioSource) else None
    checked = Timeline(each for each in result._fixed if each.checked)
    bins = [
        BREAK
        if any(each.start <= piece.start + 0.01 and piece.end - 0.01 <= each.end for each in checked.around(piece))
        else own._replace(times=np.minimum(piece.start + own.times * result._frame_shift, piece.end).astype(np.float32))
        for piece, found in result._pieces
        if (own := found.bins) is not None
    ]
    return Entry(
        Place(utterance.id, utterance.recording, seconds, utterance.audio_file, channel),
        Bins.joined(bins),
        [SaidWord(word.start, word.end, word.label, word.speaker) for word in result.words if not checked.around(word)],
    )


def _nbest_rows(results: Sequence[Result], count: int) -> Iterator[list[str]]:
    yield ["id", "start", "end", "rank", "cost", "text"]
    for result in results:
        for each in result._pieces:
            place = [result.id, f"{each.piece.start:.2f}", f"{each.piece.end:.2f}"]
            for rank, (text, cost) in enumerate(each.nbest(count), 1):
                yield [*place, str(rank), f"{cost:.2f}", text]


def _lattice_lines(result: Result, numbers: dict[str, int], beam: float | None) -> Iterator[str]:
    """`numbers` gains the words that it lacks."""
    parts = []
    for each in result._pieces:
        (lattice, words), target = each.lattice, result._mapped.targets[each.found.best.grammar]
        lattice = within_size(lattice, each.piece.duration) if beam is None else lattice.pruned(beam)
        used = np.unique(lattice.arcs[:, WORD]).tolist()
        own = {word: numbers.setdefault(one_field(words[word]), len(numbers)) for word in used if word != NO_WORD}
        first = round((each.piece.start - result._utterance.start) / result._frame_shift)
        parts.append(Part(lattice, first, own, target.lm if target.joints is None else None))
    return lattice_lines(one_field(result.id), parts)
