"""Cutting a transcript into a lexicon's words."""

import re
import unicodedata
from collections.abc import Collection, Mapping

from pyasr._base.text import is_noise
from pyasr._writing import FIXED_RULES, WritingSystem
from pyasr._writing.scripts import UNSPACED
from pyasr._writing.written import WrittenForm, as_written

_JOINERS = "-_·:־'"
_MAX_JOINED_PARTS = 8
_LONGEST_MEAN_WORD = 5  # characters; beyond it, the spaces of Chinese or Thai text part phrases, not words


class Tokenizer:
    def __init__(self, keys: Collection[str], writing: WritingSystem = FIXED_RULES) -> None:
        self._keys, self._writing = keys, writing
        self._longest = max(map(len, keys), default=1)

    def split(self, text: str) -> list[str]:
        return [piece for word in self._writing.words(text, self._keys) for piece in self._split_key(word.key)]

    def as_written(self, text: str) -> list[WrittenForm]:
        words = self._writing.words(text, self._keys)
        return as_written(text, words, [self._split_key(word.key) for word in words], self._writing)

    def _split_key(self, key: str) -> list[str]:
        if key in self._keys or is_noise(key):
            return [key]
        if UNSPACED.search(key):
            return self._split_unspaced(key)
        unquoted = key.strip("'")
        return [unquoted] if unquoted in self._keys else self._split_joined(unquoted) or [key]

    def _split_joined(self, token: str) -> list[str]:
        """The fewest known words that make up "well-known" or "l'eau"; none unless all of it is known."""
        joiners = "".join(each for each in _JOINERS if each not in self._writing.signs)
        parts = re.split(f"([{re.escape(joiners)}])", token) if joiners else [token]
        if len(parts) > 2 * _MAX_JOINED_PARTS:
            return []
        best: dict[int, list[str]] = {0: []}  # by the index of the part that comes next
        for end in range(1, len(parts) + 1, 2):
            for start in range(0, end, 2):
                # The joiner may belong to the word on either side: l' eau, John 's.
                spans = ((start, end + 1), (max(start - 1, 0), end), (start, end))
                keys = (self._writing.word_key("".join(parts[first:last])) for first, last in spans)
                key = next((key for key in keys if key in self._keys), None)
                if key and start in best and (end + 1 not in best or len(best[start]) + 1 < len(best[end + 1])):
                    best[end + 1] = [*best[start], key]
        return best.get(len(parts) + 1, [])

    def _split_unspaced(self, text: str) -> list[str]:
        """The cut with the fewest unknown characters, then the fewest words, then the longest word first."""
        characters = _characters(text)
        count = len(characters)
        best = [(0, 0, -count)] * (count + 1)  # from each character on: unknown, words, -(end of the first word)
        for start in reversed(range(count)):
            options = [(best[start + 1][0] + 1, best[start + 1][1] + 1, -start - 1)]
            for end in range(start + 1, min(start + self._longest, count) + 1):
                if "".join(characters[start:end]).strip("་") in self._keys:  # a Tibetan word's last syllable mark
                    options.append((best[end][0], best[end][1] + 1, -end))
            best[start] = min(options)
        keys, start = [], 0
        while start < count:
            end = -best[start][2]
            keys.append(self._writing.word_key("".join(characters[start:end])))
            start = end
        return [key for key in keys if key]


def lacks_spaces(counts: Mapping[str, int]) -> bool:
    """Whether a text with these counts of keys has yet to be cut into words."""
    lengths = (count * (len(_characters(key)) if UNSPACED.search(key) else 1) for key, count in counts.items())
    return sum(lengths) > _LONGEST_MEAN_WORD * sum(counts.values())


def _characters(text: str) -> list[str]:
    """Characters with their marks. A run of a spaced script, such as a Latin name, counts as one."""
    found: list[str] = []
    for character in text:
        is_mark = unicodedata.category(character)[0] == "M"
        if found and (is_mark or not (UNSPACED.match(character) or UNSPACED.match(found[-1]))):
            found[-1] += character
        else:
            found.append(character)
    return found
