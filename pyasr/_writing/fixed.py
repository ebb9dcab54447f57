"""The one normalization of the model formats 1 to 3, which models of those formats keep."""

from collections.abc import Container
from dataclasses import dataclass

from pyasr._base.marked_text import SPEAKER, Remark, marks_of
from pyasr._base.text import split_words, word_key, word_spans
from pyasr._writing.system import WritingSystem, WrittenWord, without_remarks


@dataclass(frozen=True)
class _FixedRules(WritingSystem):
    is_fixed = True

    def word_key(self, word: str) -> str:
        return word_key(word)

    def keys(self, text: str) -> list[str]:
        return split_words(without_remarks(text, self.remarks(text)))

    def words(self, text: str, known: Container[str] = ()) -> list[WrittenWord]:
        text = without_remarks(text, self.remarks(text))
        return [WrittenWord(key, start, end) for start, end in word_spans(text) if (key := word_key(text[start:end]))]

    def remarks(self, text: str) -> list[Remark]:
        return [each for each in marks_of(text) if each.kind == SPEAKER]

    def is_tone(self, character: str) -> bool:
        return False


FIXED_RULES: WritingSystem = _FixedRules()
