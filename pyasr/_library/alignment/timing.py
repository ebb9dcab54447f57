"""From an alignment to the times of words and phones, in the user's own spelling."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._corpus import Utterance
from pyasr._library.alignment.cutting import Cutting
from pyasr._model.acoustic import AcousticModel
from pyasr._model.calibration import USUAL_CALIBRATION, Calibration
from pyasr._model.tokens import Token
from pyasr._output import Interval, within
from pyasr._phones import SILENCE
from pyasr._steps.align.timing import phone_edges
from pyasr._steps.decode.confidence import confidences, phone_features, weigh, word_features
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.speech import Item, by_item
from pyasr._steps.shards.streams import scored_frames
from pyasr._writing.written import WrittenForm


@dataclass(frozen=True)
class Timing:
    """Of one utterance of the corpus."""

    calibration: Calibration = USUAL_CALIBRATION
    words: list[Interval] = field(default_factory=list)
    written: list[WrittenForm] = field(default_factory=list)  # the words with their case and punctuation
    trusted_words: list[Interval] = field(default_factory=list)  # those outside any mismatch
    word_features: list[np.ndarray] = field(default_factory=list)  # for their confidences
    phones: list[Interval] = field(default_factory=list)
    phone_features: list[np.ndarray] = field(default_factory=list)  # of those that are no silence

    @property
    def confidences(self) -> list[float]:
        return confidences(self.word_features, self.calibration.aligned_words)

    @property
    def phone_confidences(self) -> list[float]:
        return confidences(self.phone_features, self.calibration.aligned_phones)


class _Path(NamedTuple):
    tokens: np.ndarray
    edges: np.ndarray  # seconds
    word_features: np.ndarray  # for their confidences
    phone_features: np.ndarray  # of the tokens that are no silence


def timings(
    speech: Sharded | None, model: AcousticModel, cutting: Cutting, calibration: Calibration
) -> dict[Utterance, Timing]:
    """A long utterance has one even if none of it could be aligned, as its mismatches are still to be shown."""
    found = {utterance: Timing() for utterance in cutting.long}
    paths = () if speech is None else by_item(cutting.items, speech, _paths, model, "timing")
    for item, path in sorted(paths, key=lambda pair: pair[0].utterance.start):
        if len(path.tokens):
            own = found.setdefault(cutting.wholes[item.utterance], Timing(calibration))
            own.word_features.extend(path.word_features)
            own.phone_features.extend(path.phone_features)
            _add(own, item, path, is_trusted=item.utterance not in cutting.doubtful)
    return found


def _paths(shard: Shard, model: AcousticModel) -> list[_Path]:
    scored = scored_frames(shard, model)
    evidence = weigh(shard, model, scored)
    columns = zip(shard.tokens_by_utterance(), phone_edges(shard, model, scored), evidence, strict=True)
    return [
        _Path(tokens, edges, word_features(own, _spans(tokens)), phone_features(own)) for tokens, edges, own in columns
    ]


def _spans(tokens: np.ndarray) -> list[tuple[int, int]]:
    """Each word's first and end frame."""
    edges = starts_of(tokens[:, Token.DURATIONS].sum(axis=1)).tolist()
    return [(edges[run[0]], edges[run[-1] + 1]) for place, _, run in _words(tokens) if place >= 0]


def _add(timing: Timing, item: Item, path: _Path, *, is_trusted: bool) -> None:
    words, phones, edges = [], timing.phones, path.edges.tolist()
    for place, variant, run in _words(path.tokens):
        symbols = (SILENCE,) if place < 0 else item.words[place].variants[variant].symbols
        for token, symbol in zip(run, symbols, strict=True):
            phones.append(within(item.utterance, edges[token], edges[token + 1], symbol))
        if place >= 0:
            words.append(within(item.utterance, edges[run[0]], edges[run[-1] + 1], item.words[place].spelling))
            timing.written.append(item.written[place])
    timing.words.extend(words)
    if is_trusted:
        timing.trusted_words.extend(words)


def _words(tokens: np.ndarray) -> Iterator[tuple[int, int, list[int]]]:
    """Each word's place in the transcript, its variant and its rows. A pause has a negative place."""
    rows = tokens[:, [Token.WORD, Token.VARIANT]].tolist()
    for (place, variant), run in groupby(range(len(rows)), rows.__getitem__):
        yield place, variant, list(run)
