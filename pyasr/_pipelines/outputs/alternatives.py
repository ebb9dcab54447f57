"""What `decode` writes of the paths that lost: the index for `search`, n-best lists and Kaldi's lattices."""

from collections.abc import Iterator

import numpy as np

from pyasr._corpus import AudioSource, Corpus, Utterance
from pyasr._guard import Draft
from pyasr._lattice.bins import Bins
from pyasr._lattice.index import INDEX, Entry, Index, Place, SaidWord
from pyasr._lattice.kaldi import Part, lattice_lines
from pyasr._lattice.lattice import NO_WORD, WORD, n_best
from pyasr._lattice.words import WordLattice
from pyasr._library.recognition import DecodeOptions, Decoding, SearchedPiece
from pyasr._output import one_field, write_lines, write_rows


def write_index(draft: Draft, decoding: Decoding, corpus: Corpus) -> None:
    entries = [_entry(each, decoding, corpus) for each in _by_id(decoding)]
    Index.of(entries, decoding.letters, decoding.mapped.targets[0].words.writing).save(draft.path(INDEX))


def write_alternatives(draft: Draft, decoding: Decoding, options: DecodeOptions) -> None:
    """Those that an earlier run wrote are stale. Only an unwanted words.txt stays: it may be the user's own list."""
    table, lattices = draft.path("nbest.tsv"), draft.path("lattices.txt")
    if options.nbest is not None:
        write_rows(table, _nbest_rows(decoding, options.nbest))
    if options.lattices:
        listed = (word.spelling for target in decoding.mapped.targets for word in target.lexicon.words.values())
        numbers = {word: number for number, word in enumerate(dict.fromkeys(["<eps>", *map(one_field, listed)]))}
        write_lines(lattices, (line for each in _by_id(decoding) for line in _lattice_lines(each, decoding, numbers)))
        write_lines(draft.path("words.txt"), (f"{word} {number}" for word, number in numbers.items()))


def _by_id(decoding: Decoding) -> list[Utterance]:
    return sorted(decoding.pieces, key=lambda utterance: utterance.id)


def _entry(utterance: Utterance, decoding: Decoding, corpus: Corpus) -> Entry:
    source, seconds = utterance.source, corpus.recording_seconds[utterance.recording]
    channel = source.channel if isinstance(source, AudioSource) else None
    bins = [
        found.bins._replace(
            times=np.minimum(piece.start + found.bins.times * decoding.frame_shift, piece.end).astype(np.float32)
        )
        for piece, found in decoding.pieces[utterance]
    ]
    words = zip(decoding.words[utterance], decoding.speakers_of_words(utterance), strict=True)
    return Entry(
        Place(utterance.id, utterance.recording, seconds, utterance.audio_file, channel),
        Bins.joined(bins),
        [SaidWord(*word, speaker) for word, speaker in words],
    )


def _with_words(each: SearchedPiece) -> WordLattice:
    assert each.found.lattice is not None
    return each.found.lattice


def _nbest_rows(decoding: Decoding, count: int) -> Iterator[list[str]]:
    yield ["id", "start", "end", "rank", "cost", "text"]
    for utterance in _by_id(decoding):
        for each in decoding.pieces[utterance]:
            lattice, words = _with_words(each)
            place = [utterance.id, f"{each.piece.start:.2f}", f"{each.piece.end:.2f}"]
            for rank, path in enumerate(n_best(lattice, count), 1):
                yield [*place, str(rank), f"{path.cost:.2f}", " ".join(words[word] for word in path.words)]


def _lattice_lines(utterance: Utterance, decoding: Decoding, numbers: dict[str, int]) -> Iterator[str]:
    """`numbers` gains the words that it lacks."""
    parts = []
    for each in decoding.pieces[utterance]:
        (lattice, words), target = _with_words(each), decoding.mapped.targets[each.found.best.grammar]
        used = np.unique(lattice.arcs[:, WORD]).tolist()
        own = {word: numbers.setdefault(one_field(words[word]), len(numbers)) for word in used if word != NO_WORD}
        first = round((each.piece.start - utterance.start) / decoding.frame_shift)
        parts.append(Part(lattice, first, own, target.lm if target.joints is None else None))
    return lattice_lines(one_field(utterance.id), parts)
