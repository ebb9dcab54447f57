"""An index of written phrases, which have no alternatives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pyasr._base.text import is_noise
from pyasr._corpus import Phrase
from pyasr._lattice.bins import BREAK, SURE, Bins
from pyasr._lattice.index import Entry, Index, Place, SaidWord
from pyasr._lattice.queries import letters_for_search
from pyasr._writing import WritingSystem
from pyasr._writing.scripts import UNSPACED

LONGEST_PAUSE = 2.0  # seconds between two phrases that one hit may span


def written_index(said: Mapping[Place, Sequence[Phrase]], writing: WritingSystem, *, is_checked: bool) -> Index:
    symbols: dict[str, int] = {}
    entries = [_entry(place, own, writing, symbols) for place, own in said.items() if own]
    return replace(Index.of(entries, list(symbols), writing), is_checked=is_checked)


def _entry(place: Place, said: Sequence[Phrase], writing: WritingSystem, symbols: dict[str, int]) -> Entry:
    parts, words, before = [], list[SaidWord](), None
    for phrase in said:
        if before and (before.speaker != phrase.speaker or phrase.start - before.end > LONGEST_PAUSE):
            parts.append(BREAK)
        own, before = phrase.timed_words(), phrase
        words += (SaidWord(*word, phrase.speaker) for word in own)
        starts = np.cumsum([0, *(len(word.text) + 1 for word in own)])
        places = np.column_stack([starts[:-1], starts[1:] - 1]).ravel(), np.ravel([word[:2] for word in own])
        text = phrase.text if len(phrase.text) == starts[-1] - 1 else " ".join(word.text for word in own)
        for key, first, end in writing.words(text):
            if not is_noise(key) and (letters := letters_for_search(key)):
                edges = np.interp(np.linspace(first, end, len(letters) + 1), *places).astype(np.float32)
                table = np.zeros((len(letters), 3), np.uint8)
                table[:, 0], table[0, 1], table[-1, 2] = 1, SURE, SURE
                table[:, 1:] |= np.uint8(SURE * bool(UNSPACED.match(key)))  # any character may end a word
                numbers = np.array([symbols.setdefault(each, len(symbols) + 1) for each in letters], np.uint16)
                times = np.column_stack([edges[:-1], edges[1:]])
                parts.append(Bins(table, times, numbers, np.full(len(letters), SURE, np.uint8)))
    return Entry(place, Bins.joined(parts or [BREAK]), words)
