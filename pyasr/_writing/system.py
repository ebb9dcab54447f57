"""A language's letters, tones and transcription conventions, and the words that they make of a text."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from pyasr._base.marked_text import REMARK, Remark, marks_of
from pyasr._base.text import APOSTROPHES, JOINERS, SAME_LETTER, WORD_BREAKS, is_noise, spells
from pyasr._writing.conventions import SPEECH, Conventions, RemarkFinder
from pyasr._writing.marks import CONSONANTS_WITH_ACCENTS, TONE_SIGNS, composed, decomposed, is_mark
from pyasr._writing.scripts import KEYBOARD_VARIANTS, PRESENTATION_FORMS, STOPS, TATWEEL

_CHUNK = re.compile(r"\S+")
_MARKS = frozenset(".,;:!?。，、；：！？،؛؟।॥" + STOPS)
_MOST_CACHED = 200_000  # words


class WrittenWord(NamedTuple):
    key: str  # the form under which the words of transcripts, lexicons and language models are matched
    start: int  # in the text
    end: int


@dataclass(frozen=True)
class WritingSystem:
    letters: tuple[str, ...] = ()  # a sign or a capital among them is never dropped or folded
    tones: tuple[str, ...] = ()  # and stress: accents, digits and signs
    dotless_i: bool = False  # I is the capital of ı
    apostrophe: str = "'"  # that its look-alikes are written as
    cased_words: tuple[str, ...] = ()  # that sound otherwise than in small letters
    conventions: Conventions = field(default_factory=Conventions)

    is_fixed = False

    def word_key(self, word: str) -> str:
        """Of one word, such as a lexicon's. Empty for bare punctuation."""
        key = self._keys.get(word)
        if key is None:
            key = self._key(word)
            if len(self._keys) < _MOST_CACHED:
                self._keys[word] = key
        return key

    def keys(self, text: str) -> list[str]:
        if text.replace(" ", "").isalpha() and not marks_of(text):  # most text is plain
            keys = list(filter(None, map(self.word_key, text.split())))
            if self._remark_keys.isdisjoint(keys):
                return keys
        return [word.key for word in self.words(text)]

    def words(self, text: str, known: Container[str] = ()) -> list[WrittenWord]:
        """A remark is one noise token. `known` words stay whole where a sign would part them, as in "a.m."."""
        remarks = self.remarks(text)
        found = [
            WrittenWord(self._noise_key(text, each), each.start, each.end) for each in remarks if each.kind == REMARK
        ]
        for chunk in _CHUNK.finditer(self._breaks.sub(_blank, without_remarks(text, remarks))):
            word = WrittenWord(self.word_key(chunk[0]), *chunk.span())
            found += [word] if chunk[0].isalnum() or word.key in known else self._parted(chunk)
        return sorted((word for word in found if word.key), key=lambda word: word.start)

    def remarks(self, text: str) -> list[Remark]:
        return self.remark_finder.find(text)

    def spells_as(self, other: "WritingSystem") -> bool:
        """Whether the two give every word the same key."""
        return replace(self, conventions=other.conventions) == other

    def capitalized(self, word: str) -> str:
        """Unchanged where a capital would make it another word."""
        first = "İ" if self.dotless_i and word[:1] == "i" else word[:1].upper()
        return first + word[1:] if len(first) == 1 and self.word_key(first + word[1:]) == self.word_key(word) else word

    def without_mark(self, written: str) -> tuple[str, str]:
        """A word as it was written, without the signs around it, and the stop or comma that follows it, if any."""
        inside = [place for place, each in enumerate(written) if each.isalnum() or is_mark(each) or each in self.signs]
        first, end = (inside[0], inside[-1] + 1) if inside else (0, 0)
        return written[first:end], next((each for each in written[end:] if each in _MARKS and "..." not in written), "")

    def is_tone(self, character: str) -> bool:
        return character in self._tones

    def tones_apart(self, key: str) -> list[tuple[str, str]]:
        """Each character of a word without its tones, and those tones. A tone that stands alone has no character."""
        known = self._tones_apart
        return [known.get(each) or known.setdefault(each, self._tone_apart(each)) for each in key]

    @cached_property
    def _tones_apart(self) -> dict[str, tuple[str, str]]:
        return {}

    def toneless(self, key: str) -> str:
        return key if key.isascii() and not self.tones else composed("".join(each for each, _ in self.tones_apart(key)))

    def _tone_apart(self, character: str) -> tuple[str, str]:
        parts = character if character.lower() in CONSONANTS_WITH_ACCENTS else decomposed(character)
        return composed("".join(filterfalse(self.is_tone, parts))), "".join(filter(self.is_tone, parts))

    @cached_property
    def signs(self) -> frozenset[str]:
        """The letters and tones that elsewhere are punctuation, symbols or digits."""
        characters = "".join((*self.letters, *self.tones))
        return frozenset(each for each in characters if not (each.isalpha() or is_mark(each)))

    @cached_property
    def capitals(self) -> frozenset[str]:
        return frozenset(each for each in "".join((*self.letters, *self.tones)) if each != each.lower())

    @cached_property
    def remark_finder(self) -> RemarkFinder:
        return RemarkFinder(self.conventions, self.signs | self.capitals)

    def _key(self, word: str) -> str:
        word = composed(composed(word).translate(self._same_letter))
        if is_noise(word.lower()) and not (word[0] in self.signs and word[0] != "!"):
            return "_".join(word.lower().split())
        signs = self.signs
        kept = "".join(each for i, each in enumerate(word) if each in signs or (spells(word, i) and each not in "<>"))
        kept = kept.strip(self._joiners)
        if not kept.strip(self._no_word_alone):
            return ""
        if kept != word:  # what was dropped may have hidden a noise token, or stood between a letter and its accent
            return self._key(kept)
        return word if word in self._cased else composed(self._small(word))

    def _small(self, word: str) -> str:
        if not self.capitals:
            return word.translate(self._small_i).lower()
        own = (each in self.capitals or decomposed(each)[0] in self.capitals for each in word)
        return "".join(
            each if is_own else each.translate(self._small_i).lower() for each, is_own in zip(word, own, strict=True)
        )

    def _noise_key(self, text: str, remark: Remark) -> str:
        text = composed(text[remark.start : remark.end]).translate(self._same_letter)
        written = "_".join(composed(text.lower()).split())
        if is_noise(written) and written[0] not in self.signs:
            return written
        return self.word_key(f"[{' '.join(re.sub(_BRACKET, ' ', remark.content).split()) or '?'}]")

    def _parted(self, chunk: re.Match[str]) -> Iterator[WrittenWord]:
        for part in _CHUNK.finditer(self._parting.sub(_blank, chunk[0])):
            yield WrittenWord(self.word_key(part[0]), chunk.start() + part.start(), chunk.start() + part.end())

    @cached_property
    def _keys(self) -> dict[str, str]:
        return {}

    @cached_property
    def _remark_keys(self) -> frozenset[str]:
        return frozenset(self.word_key(word) for remark in self.conventions.remarks for word in remark.split())

    @cached_property
    def _tones(self) -> frozenset[str]:
        return frozenset("".join(self.tones)) | (frozenset(TONE_SIGNS) - frozenset("".join(self.letters)))

    @cached_property
    def _cased(self) -> frozenset[str]:
        return frozenset(self.cased_words)

    @cached_property
    def _same_letter(self) -> dict[int, str | None]:
        listed = "".join((*self.letters, *self.tones))
        alike = SAME_LETTER | dict.fromkeys(APOSTROPHES, self.apostrophe) | PRESENTATION_FORMS | {TATWEEL: None}
        for variants in KEYBOARD_VARIANTS:
            if len(own := [each for each in variants if each in listed]) == 1:
                alike |= dict.fromkeys(variants, own[0])
                alike |= {shape: re.sub(f"[{variants}]", own[0], alike[shape] or "") for shape in PRESENTATION_FORMS}
        return {ord(each): same for each, same in alike.items() if each not in listed}

    @cached_property
    def _small_i(self) -> dict[int, str]:
        # Python lowers İ to i and a combining dot, which no lexicon has.
        return {ord("İ"): "i"} | ({ord("I"): "ı"} if self.dotless_i else {})

    @cached_property
    def _joiners(self) -> str:
        return "".join(each for each in JOINERS if each not in self.signs)

    @cached_property
    def _no_word_alone(self) -> str:
        return APOSTROPHES + JOINERS + "".join(each for each in self.signs if not each.isalnum() and each != "@")

    @cached_property
    def _breaks(self) -> re.Pattern[str]:
        signs = {re.escape(each): each for each in WORD_BREAKS + STOPS} | {
            "--+": "-",
            r"\.\.+": ".",
            r"(?<!\d),|,(?!\d)": ",",
        }
        return re.compile("|".join([r"\.{3,}", *(form for form, sign in signs.items() if sign not in self.signs)]))

    @cached_property
    def _parting(self) -> re.Pattern[str]:
        """Signs that stand between two words when the space was forgotten."""
        signs = {
            r"(?<!\d)\.|\.(?!\d)": ".",
            r"(?<!\d)/|/(?!\d)": "/",
            "!": "!",
            r"\?": "?",
            r"\\": "\\",
            ":(?=[A-ZÀ-ÞА-Я])": ":",
        }
        return re.compile("|".join(form for form, sign in signs.items() if sign not in self.signs) or "(?!)")


_BRACKET = r"[\[\]]"


def without_remarks(text: str, remarks: list[Remark]) -> str:
    """With spaces in their places. Speech in brackets loses only the brackets."""
    parts, last = [], 0
    for kind, start, end, content in remarks:
        first = text.index(content, start) if kind == SPEECH else end
        parts += [text[last:start], (" " * (first - start) + content * (kind == SPEECH)).ljust(end - start)]
        last = end
    return "".join([*parts, text[last:]])


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])
