"""Cutting long utterances at their pauses and where the voice changes, before any front end has run."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pyasr._base.progress import track
from pyasr._core.decoder import LONGEST_WHOLE, is_silent, quietest_cuts
from pyasr._corpus import AudioSource, Utterance
from pyasr._steps.segment.sound import STEP, Sound, seconds_at
from pyasr._steps.voices.turns import Heard, Turn, Voices, find_voices


def is_long(utterance: Utterance) -> bool:
    return utterance.duration > LONGEST_WHOLE and isinstance(utterance.source, AudioSource)


def cut_at_pauses(utterances: Sequence[Utterance]) -> dict[Utterance, list[Utterance]]:
    """The pieces of each, in the order of time. A short utterance is its own piece."""
    pieces = {utterance: [utterance] for utterance in utterances}
    if long := list(filter(is_long, utterances)):
        for utterance in track(long, "finding-pauses", len(long)):
            pieces |= cut_by_voice([utterance])[0]
    return pieces


def cut_by_voice(
    utterances: Sequence[Utterance], count: int | None = None
) -> tuple[dict[Utterance, list[Utterance]], Voices, list[Heard]]:
    """Of one recording, by its cepstra."""
    sounds = list(map(Sound.of, utterances))
    voices = find_voices(heard := list(map(Heard.of, sounds)), count)
    pieces = dict(zip(utterances, map(_pieces, utterances, sounds, voices.turns), strict=True))
    return by_main_voice(pieces, voices), voices, heard


def by_main_voice(pieces: Mapping[Utterance, Sequence[Utterance]], voices: Voices) -> dict[Utterance, list[Utterance]]:
    """Each piece gets a speaker that stands for its voice, which is then adapted to on its own."""
    groups = voices.adapted_as()

    def named(piece: Utterance, whole: Utterance, turns: np.ndarray) -> Utterance:
        first, end = ((time - whole.start) / STEP for time in (piece.start, piece.end))
        group = groups[np.bincount(turns[:, 2], np.diff(turns[:, :2].clip(first, end))[:, 0]).argmax()]
        return replace(piece, speaker=f"{whole.speaker}\t{whole.recording}\t{group}" if group else whole.speaker)

    tables = (np.array([turn[:3] for turn in turns]) for turns in voices.turns)
    return {
        whole: [named(each, whole, turns) for each in own]
        for (whole, own), turns in zip(pieces.items(), tables, strict=True)
    }


def piece_of(utterance: Utterance, start: float, end: float, speaker: str, text: str | None = None) -> Utterance:
    """From seconds of the recording."""
    return replace(
        utterance, id=f"{utterance.id}[{start:.2f}-{end:.2f}]", speaker=speaker, start=start, end=end, text=text
    )


def with_margins(
    spans: Sequence[tuple[float, float]], start: float, end: float, margin: float
) -> list[tuple[float, float]]:
    """Spans in order, widened within `start` and `end`. Neighbours share the pause between them."""
    middles = [start, *((before[1] + after[0]) / 2 for before, after in pairwise(spans)), end]
    limits = zip(spans, pairwise(middles), strict=False)
    return [(max(low, first - margin), min(high, last + margin)) for (first, last), (low, high) in limits]


def _cuts(levels: np.ndarray, is_damaged: np.ndarray) -> list[int]:
    """Damage gets pieces of its own, so that the speech beside it is not lost with it."""
    edges = [0, *(1 + np.flatnonzero(np.diff(is_damaged))).tolist(), len(levels)]
    return [
        0,
        *(first + cut for first, end in pairwise(edges) for cut in quietest_cuts(levels[first:end]).tolist()[1:]),
    ]


def _pieces(utterance: Utterance, sound: Sound, turns: Sequence[Turn]) -> list[Utterance]:
    if not is_long(utterance):
        return [utterance]
    heard, levels = sound.heard.astype(float), sound.levels.astype(float)
    loud = np.quantile(heard, 0.98)
    spans = [
        (turn.first + first, turn.first + end)
        for turn in turns
        for first, end in pairwise(_cuts(heard[turn.first : turn.end], np.isnan(levels[turn.first : turn.end])))
    ]
    return [
        piece_of(utterance, seconds_at(utterance, first), seconds_at(utterance, end), utterance.speaker)
        for first, end in [each for each in spans if not is_silent(levels[each[0] : each[1]], loud)] or spans
    ]
