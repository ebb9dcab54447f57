"""Where the user ends her phrases, and how she punctuates them, as a model keeps it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

GAP_WEIGHTS = 24  # for the features of a gap, for whether a phrase ends there, and for the cues
_LARGEST = 1000


class GapModel(NamedTuple):
    """A logistic regression for one thing that may happen between two words."""

    weights: Sequence[float]
    cues: Mapping[str, float]  # how far each shifts the log odds


class Phrasing(NamedTuple):
    cuts: GapModel | None = None
    lengths: tuple[float, float] = (0.0, 1.0)  # the mean and spread of the log of a phrase's seconds
    marks: Mapping[str, GapModel] = {}  # after a word
    capital_after: Sequence[str] = ()  # marks, and "" for the end of a phrase that has none
    capitals: Mapping[str, str] = {}  # how she writes a word that has them anywhere, by its key

    @property
    def punctuates(self) -> bool:
        return bool(self.marks or self.capital_after or self.capitals)

    @staticmethod
    def restored(stored: Mapping[str, Any]) -> "Phrasing":
        cuts, marks = (
            GapModel(stored["cuts"][0], dict(stored["cuts"][1])) if stored["cuts"] else None,
            stored["marks"].items(),
        )
        own = Phrasing(**{**stored, "cuts": cuts, "marks": {mark: GapModel(*each) for mark, each in marks}})
        own = own._replace(lengths=(own.lengths[0], own.lengths[1]), capital_after=tuple(own.capital_after))
        models = [*own.marks.values(), *([own.cuts] if own.cuts else [])]
        numbers = [*own.lengths, *(number for each in models for number in (*each.weights, *each.cues.values()))]
        is_sound = all(len(each.weights) == GAP_WEIGHTS for each in models) and own.lengths[1] > 0.01
        if not (is_sound and all(math.fabs(each) < _LARGEST for each in numbers)):
            raise ValueError("the phrasing")
        return own
