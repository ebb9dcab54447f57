"""`pyasr.Question`: what a tree asks, in the names of phones."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pyasr._base.errors import InputError
from pyasr._library.inputs import check_choice
from pyasr._model import questions
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import CENTRE, LANGUAGE, POSITION, STATE, STATES, UNKNOWN

Value = str | int | None
_KEYS: dict[int | str, int] = {offset: CENTRE + offset for offset in range(-2, 3)}
_KEYS |= {"state": STATE, "position": POSITION, "language": LANGUAGE}
_POSITIONS = ("inside", "start", "end", "alone")  # by WORD_START and WORD_END


@dataclass(frozen=True)
class Question:
    """Is the phone at an offset, or another fact about a polyphone, one of these values?

    Args:
        name: What `pyasr tree` shows for it.
        about: An offset from -2 to 2, where 0 is the phone itself; or "state", "position" or "language".
        values: Phones; or states from 0 to 2; or of "start", "inside", "end" and "alone" in the word; or languages.
    """

    name: str
    about: int | str
    values: Collection[Value]

    def __post_init__(self) -> None:
        check_choice("`about`", self.about, _KEYS)
        if not isinstance(self.name, str) or isinstance(self.values, str):
            raise InputError('a question has a name and a set of values, as in Question("nasal", -1, {"m", "n"}).')
        object.__setattr__(self, "values", frozenset(self.values))


def named(question: questions.Question, model: AcousticModel) -> Question:
    """None stands for a phone that is out of reach, or a language that the model has not heard."""
    values = _values(question.key, model)
    about = next(about for about, key in _KEYS.items() if key == question.key)
    return Question(question.name, about, {None if each == UNKNOWN else values[each] for each in question.values})


def numbered(question: Question, model: AcousticModel) -> questions.Question:
    if not isinstance(question, Question):
        raise InputError(f"questions must be of the class pyasr.Question, not {type(question).__name__}.")
    key = _KEYS[question.about]
    numbers: dict[Value, int] = {value: number for number, value in enumerate(_values(key, model))}
    if unknown := [each for each in question.values if each is not None and each not in numbers]:
        known = ", ".join(map(str, numbers))
        raise InputError(f'the question "{question.name}" has {min(unknown, key=str)!r}, which is not one of {known}.')
    own = questions.Question(key, question.name, frozenset(numbers.get(each, UNKNOWN) for each in question.values))
    # For another lexicon, a phonetic class is filled again by its name, and other members would be lost.
    is_kept = own.for_units(model.units, range(len(model.units))) == own
    return own if is_kept else questions.Question(key, f"own {own.name}", own.values)


def _values(key: int, model: AcousticModel) -> Sequence[Value]:
    others: dict[int, Sequence[Value]] = {STATE: range(STATES), POSITION: _POSITIONS, LANGUAGE: model.languages}
    return others.get(key, model.units)
