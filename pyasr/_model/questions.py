"""Events, and the questions that a tree may ask about them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyasr import _core
from pyasr._phones import CLASS_NAMES, classes_of
from pyasr._phones.tones import tone_of

# An event's columns: the phones at offsets -2..2, then these.
CENTRE, STATE, POSITION, LANGUAGE = 2, 5, 6, 7
KEYS = 8
STATES = 3
WORD_START, WORD_END = 1, 2
UNKNOWN = -1
SILENCE_ID, NOISE_ID = 0, 1

_SINGLE = "is "
_OUTSIDE = "out of reach"


def tagged(unit: str, language: str) -> str:
    """The name of one language's unit, in an inventory that holds it once a language. No plain unit has a space."""
    return f"{unit} ({language})"


def untagged(unit: str) -> str:
    return unit.partition(" ")[0]


@dataclass(frozen=True)
class Question:
    """Is the value under `key` one of `values`? The name says why, so that a new phone can answer too."""

    key: int
    name: str
    values: frozenset[int]

    @property
    def about_phones(self) -> bool:
        return self.key < STATE

    def __str__(self) -> str:
        return f"{self.key - CENTRE:+d} {self.name}" if self.about_phones else self.name

    def for_units(self, units: Sequence[str], stand_ins: Sequence[int]) -> "Question":
        """The same question about another inventory.

        A neighbour answers for a phonetic class by its own features. Otherwise a phone answers as its stand-in does.
        """
        if not self.about_phones:
            return self
        if self.key != CENTRE and self.name in CLASS_NAMES:
            return _class_question(self.key, self.name, units)
        return self.renumbered(stand_ins)

    def renumbered(self, numbers: Sequence[int]) -> "Question":
        """Value i answers as numbers[i] did."""
        members = {new for new, old in enumerate(numbers) if old in self.values}
        return Question(self.key, self.name, frozenset(members | (self.values & {UNKNOWN})))


def _class_question(key: int, name: str, units: Sequence[str]) -> Question:
    side = "last" if key < CENTRE else "first" if key > CENTRE else "whole"
    return Question(key, name, frozenset(i for i, unit in enumerate(units) if name in classes_of(untagged(unit), side)))


def _phone_questions(units: Sequence[str], offsets: Iterable[int], singleton: bool) -> list[Question]:
    """Phonetic classes first, then single phones: where both cut alike, the class serves unseen phones better."""
    questions = []
    for offset in offsets:
        key = CENTRE + offset
        questions += [_class_question(key, name, units) for name in CLASS_NAMES if not singleton]
        questions += [Question(key, _SINGLE + unit, frozenset([i])) for i, unit in enumerate(units)]
        if abs(offset) > 1:
            questions.append(Question(key, _OUTSIDE, frozenset([UNKNOWN])))
    return [question for question in questions if question.values]


def context_questions(
    units: Sequence[str], context: int, singleton: bool = False, word_boundaries: bool = True
) -> list[Question]:
    """About the neighbours, word boundaries and tones. Singleton questions name one unit each, and no class."""
    offsets = [sign * distance for distance in range(1, context + 1) for sign in (-1, 1)]
    boundaries = [
        Question(POSITION, name, frozenset([flag, WORD_START | WORD_END]))
        for name, flag in (("word start", WORD_START), ("word end", WORD_END))
        if word_boundaries
    ]
    return _phone_questions(units, offsets, singleton) + boundaries + _tone_questions(units, context) if context else []


def _tone_questions(units: Sequence[str], context: int) -> list[Question]:
    """About the tone of the phone itself and of its neighbours, whichever vowel bears it."""
    tones = [tone_of(untagged(unit)) for unit in units]
    return [
        Question(CENTRE + offset, f"tone ◌{tone}", frozenset(i for i, own in enumerate(tones) if own == tone))
        for offset in range(-context, context + 1)
        for tone in sorted(set(tones) - {""})
    ]


def centre_questions(units: Sequence[str], singleton: bool = False) -> list[Question]:
    """What a global tree asks besides: about the phone itself, and about its state."""
    states = [Question(STATE, f"state {state + 1}", frozenset([state])) for state in range(STATES)]
    return _phone_questions(units, [0], singleton) + states


def language_questions(languages: Sequence[str], groups: Mapping[str, Iterable[int]]) -> list[Question]:
    """One for each language, in their order, then one for each group."""
    singles = [Question(LANGUAGE, f"language {name}", frozenset([i])) for i, name in enumerate(languages)]
    return singles + [Question(LANGUAGE, f"group {name}", frozenset(members)) for name, members in groups.items()]


def compile_questions(questions: Sequence[Question]) -> _core.tree.Questions:
    largest = max((max(question.values, default=0) for question in questions), default=0)
    # The last column is UNKNOWN; the one before it answers for every larger value.
    members = np.zeros((len(questions), largest + 3), np.uint8)
    for row, question in zip(members, questions, strict=True):
        row[list(question.values)] = 1
    return _core.tree.Questions(np.array([question.key for question in questions], np.int32), members)
