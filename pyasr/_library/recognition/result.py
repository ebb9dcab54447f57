"""`pyasr.Result`: what was recognized in one utterance, in seconds of its recording."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyasr._corpus import Phrase, Skipped, Utterance
from pyasr._lattice.lattice import NO_WORD, n_best
from pyasr._lattice.words import WordLattice
from pyasr._library.inputs import check_range
from pyasr._library.recognition.mapped_model import MappedModel
from pyasr._library.recognition.speakers import Speakers
from pyasr._library.recognition.transcription import Transcription
from pyasr._library.timed import Phone, Word
from pyasr._model.calibration import Calibration
from pyasr._model.questions import untagged
from pyasr._output import Interval, within
from pyasr._steps.decode.confidence import confidences, phone_features

SHORTEST_WITHOUT_WORDS = 2.5  # seconds: a speaker's turn includes pauses of up to 1.6


class SearchedPiece(NamedTuple):
    piece: Utterance
    found: Transcription

    @property
    def lattice(self) -> WordLattice:
        assert self.found.lattice is not None
        return self.found.lattice

    def nbest(self, count: int) -> list["Alternative"]:
        lattice, words = self.lattice
        return [Alternative(" ".join(words[word] for word in path.words), path.cost) for path in n_best(lattice, count)]


class Alternative(NamedTuple):
    text: str
    cost: float  # how far it is behind the best, in the language model's natural logarithms


class Arc(NamedTuple):
    source: int
    target: int
    label: str  # a word, or "" for none
    cost: float  # those of a path add up to its Alternative's


class Lattice(NamedTuple):
    """Node 0 is the beginning and the last node the end. Arcs lead to higher nodes."""

    times: list[float]  # of each node
    arcs: list[Arc]

    def __repr__(self) -> str:
        return f"<lattice: {len(self.times):,} nodes, {len(self.arcs):,} arcs>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """From a `Recognizer`."""

    _utterance: Utterance
    _pieces: Sequence[SearchedPiece]
    _speakers: Speakers
    _unreadable: Sequence[Skipped]  # pieces
    _mapped: MappedModel
    _calibration: Calibration
    _fixed: Sequence[Phrase] = ()  # of an earlier draft

    @property
    def id(self) -> str:
        """The utterance's."""
        return self._utterance.id

    @property
    def text(self) -> str:
        """The words, with spaces between."""
        return " ".join(word.spelling for _, found in self._pieces for word in found.words)

    @property
    def words(self) -> list[Word]:
        """Each with `start`, `end`, `label`, `confidence`, `speaker` and, if it is doubtful, `alternatives`."""
        rows = (row for _, found in self._pieces for row in zip(found.confidences, found.runners_up, strict=True))
        return [
            Word(*word, sure, self._speakers.at((word.start + word.end) / 2), tuple(others))
            for word, (sure, others) in zip(self._intervals, rows, strict=True)
        ]

    @property
    def phones(self) -> list[Phone]:
        """Those of the best path, each with `start`, `end`, `label` and a `confidence` that it fits its sound."""
        phones, shift = [], self._frame_shift
        for piece, found in self._pieces:
            assert found.evidence is not None
            symbols, units = self._mapped.targets[found.best.grammar].symbols, self._mapped.model.units
            fits = confidences(phone_features(found.evidence), self._calibration.aligned_phones)
            for (number, first, end), sure in zip(found.evidence.phones.tolist(), fits, strict=True):
                unit = untagged(units[number])
                phones.append(Phone(*within(piece, first * shift, end * shift, symbols.get(unit, unit)), sure))
        return phones

    @property
    def speakers(self) -> list[Interval]:
        """Who speaks when: turns with `start`, `end` and a name as `label`."""
        return list(self._speakers.between(self._intervals).spoken)

    @property
    def skipped(self) -> dict[str, str]:
        """The audio that was of no use, and why."""
        return {each.id: each.reason for each in self._unreadable}

    @property
    def lattice(self) -> Lattice:
        """The paths that came near the best one: the `times` of its nodes, and `arcs`."""
        times, arcs = [self._utterance.start], []
        for each in self._pieces:
            (lattice, words), first = each.lattice, len(times)
            times += np.minimum(each.piece.start + lattice.frames * self._frame_shift, each.piece.end).tolist()
            arcs.append(Arc(first - 1, first, "", 0.0))
            arcs += [
                Arc(first + source, first + target, "" if word == NO_WORD else words[word], cost)
                for (source, target, word), cost in zip(lattice.arcs.tolist(), lattice.costs.tolist(), strict=True)
            ]
        return Lattice(times, arcs)

    def nbest(self, count: int) -> list[Alternative]:
        """The likeliest texts, best first. Each has `text` and `cost`.

        Args:
            count: The most to give.
        """
        check_range("`count`", count, 1, 10_000)
        best = [Alternative("", 0.0)]
        for each in self._pieces:
            own = each.nbest(count)
            # The i-th of one list with the j-th of the other has at least i * j - 1 pairs before it.
            pairs = ((one, other) for place, one in enumerate(best, 1) for other in own[: count // place])
            costs: dict[str, float] = {}
            for one, other in heapq.nsmallest(count, pairs, key=lambda pair: pair[0].cost + pair[1].cost):
                costs.setdefault(f"{one.text} {other.text}".strip(), one.cost + other.cost)
            best = list(map(Alternative._make, costs.items()))
        return best

    def __repr__(self) -> str:
        text = self.text
        return f"<Result: {self._utterance.duration:.2f} s, {text[:60] + '…' * (len(text) > 60)!r}>"

    @property
    def _frame_shift(self) -> float:
        return self._mapped.model.front_end.frame_shift

    @cached_property
    def _intervals(self) -> list[Interval]:
        shift, said = self._frame_shift, ((piece, word) for piece, found in self._pieces for word in found.words)
        return [within(piece, word.first * shift, word.end * shift, word.spelling) for piece, word in said]

    @property
    def _language(self) -> str | None:
        """The one that won most of its time."""
        if not (searched := [each for each in self._pieces if each.found.best.was_searched]):
            return None
        seconds = np.bincount([found.best.grammar for _, found in searched], [piece.duration for piece, _ in searched])
        return str(self._mapped.targets[int(seconds.argmax())].name)

    @cached_property
    def _without_words(self) -> list[Interval]:
        """Stretches in which speech was detected, and that got no words. Each has its speaker's name."""
        if not self._speakers.were_found:
            return []
        words = self._intervals
        starts, ends = [-math.inf, *(word.end for word in words)], [*(word.start for word in words), math.inf]
        gaps = [gap for gap in zip(starts, ends, strict=True) if gap[1] - gap[0] >= SHORTEST_WITHOUT_WORDS]
        shared = (Interval(max(a, own.start), min(b, own.end), own.label) for a, b in gaps for own in self.speakers)
        return [each for each in shared if each.end - each.start >= SHORTEST_WITHOUT_WORDS]

    @property
    def _unfinished(self) -> list[str]:
        """The pieces in which the search ended inside a word."""
        return [piece.id for piece, found in self._pieces if found.best.was_searched and not found.best.complete]
