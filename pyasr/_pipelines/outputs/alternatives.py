"""What `decode` writes of the paths that lost: the index for `search`, n-best lists and Kaldi's lattices."""

from collections.abc import Iterator, Sequence

import numpy as np

from pyasr._corpus import AudioSource, Corpus
from pyasr._guard import Draft
from pyasr._lattice.bins import Bins
from pyasr._lattice.index import INDEX, Entry, Index, Place, SaidWord
from pyasr._lattice.kaldi import Part, lattice_lines
from pyasr._lattice.lattice import NO_WORD, WORD
from pyasr._library.recognition import Result
from pyasr._library.recognizer import Recognizer
from pyasr._output import one_field, write_lines, write_rows


def write_index(draft: Draft, results: Sequence[Result], recognizer: Recognizer, corpus: Corpus) -> None:
    entries, writing = [_entry(each, corpus) for each in results], recognizer._mapped.targets[0].words.writing
    Index.of(entries, recognizer._transcriber.letters, writing).save(draft.path(INDEX))


def write_alternatives(draft: Draft, results: Sequence[Result], recognizer: Recognizer) -> None:
    """Those that an earlier run wrote are stale. Only an unwanted words.txt stays: it may be the user's own list."""
    table, lattices, options = draft.path("nbest.tsv"), draft.path("lattices.txt"), recognizer._options
    if options.nbest is not None:
        write_rows(table, _nbest_rows(results, options.nbest))
    if options.lattices:
        listed = (word.spelling for target in recognizer._mapped.targets for word in target.lexicon.words.values())
        numbers = {word: number for number, word in enumerate(dict.fromkeys(["<eps>", *map(one_field, listed)]))}
        write_lines(lattices, (line for each in results for line in _lattice_lines(each, numbers)))
        write_lines(draft.path("words.txt"), (f"{word} {number}" for word, number in numbers.items()))


def _entry(result: Result, corpus: Corpus) -> Entry:
    utterance = result._utterance
    source, seconds = utterance.source, corpus.recording_seconds[utterance.recording]
    channel = source.channel if isinstance(source, AudioSource) else None
    bins = [
        own._replace(times=np.minimum(piece.start + own.times * result._frame_shift, piece.end).astype(np.float32))
        for piece, found in result._pieces
        if (own := found.bins) is not None
    ]
    return Entry(
        Place(utterance.id, utterance.recording, seconds, utterance.audio_file, channel),
        Bins.joined(bins),
        [SaidWord(word.start, word.end, word.label, word.speaker) for word in result.words],
    )


def _nbest_rows(results: Sequence[Result], count: int) -> Iterator[list[str]]:
    yield ["id", "start", "end", "rank", "cost", "text"]
    for result in results:
        for each in result._pieces:
            place = [result.id, f"{each.piece.start:.2f}", f"{each.piece.end:.2f}"]
            for rank, (text, cost) in enumerate(each.nbest(count), 1):
                yield [*place, str(rank), f"{cost:.2f}", text]


def _lattice_lines(result: Result, numbers: dict[str, int]) -> Iterator[str]:
    """`numbers` gains the words that it lacks."""
    parts = []
    for each in result._pieces:
        (lattice, words), target = each.lattice, result._mapped.targets[each.found.best.grammar]
        used = np.unique(lattice.arcs[:, WORD]).tolist()
        own = {word: numbers.setdefault(one_field(words[word]), len(numbers)) for word in used if word != NO_WORD}
        first = round((each.piece.start - result._utterance.start) / result._frame_shift)
        parts.append(Part(lattice, first, own, target.lm if target.joints is None else None))
    return lattice_lines(one_field(result.id), parts)
