"""Cutting long utterances at their pauses and where the voice changes, before any front end has run."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pyasr._base.progress import track
from pyasr._corpus import AudioSource, Utterance
from pyasr._steps.segment.sound import STEP, Sound, seconds_at, smoothed
from pyasr._steps.voices.turns import Turn, Voices, find_voices

LONGEST_WHOLE = 30.0  # seconds; a longer utterance is cut
SHORTEST_PIECE, LONGEST_PIECE = 4.0, 15.0
PAUSE_WIDTHS = (0.15, 0.4)  # seconds: the narrow window finds a pause's middle, the wide one prefers long pauses
STEADY_DECIBELS = 5.0  # a piece whose level varies less, and is far below that of the speech, has none
QUIET_DECIBELS = 15.0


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
) -> tuple[dict[Utterance, list[Utterance]], Voices]:
    """Of one recording. Each piece has a speaker that stands for its voice, which is then adapted to on its own."""
    sounds = list(map(Sound.of, utterances))
    voices = find_voices(sounds, count)
    groups, rows = voices.adapted_as(), zip(utterances, sounds, voices.turns, strict=True)
    return {utterance: _pieces(utterance, sound, turns, groups) for utterance, sound, turns in rows}, voices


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


def _pieces(utterance: Utterance, sound: Sound, turns: Sequence[Turn], groups: Sequence[int]) -> list[Utterance]:
    def speaker(voice: int) -> str:
        return f"{utterance.speaker}\t{utterance.recording}\t{groups[voice]}" if groups[voice] else utterance.speaker

    if not is_long(utterance):
        main = np.bincount([turn.voice for turn in turns], [turn.end - turn.first for turn in turns]).argmax()
        return [replace(utterance, speaker=speaker(int(main)))]
    heard = sound.heard
    loud = np.quantile(heard, 0.98)
    spans = [
        (turn.first + first, turn.first + end, turn.voice)
        for turn in turns
        for first, end in pairwise(quietest_cuts(heard[turn.first : turn.end]))
    ]
    return [
        piece_of(utterance, seconds_at(utterance, first), seconds_at(utterance, end), speaker(voice))
        for first, end, voice in [each for each in spans if not _is_silent(sound.levels[each[0] : each[1]], loud)]
        or spans
    ]


def quietest_cuts(levels: np.ndarray) -> list[int]:
    """The steps at which pieces start, then the last one's end."""
    loudness = sum(smoothed(levels, width) for width in PAUSE_WIDTHS)
    shortest, longest = round(SHORTEST_PIECE / STEP), round(LONGEST_PIECE / STEP)
    cuts = [0]
    while len(levels) - cuts[-1] > longest:
        first, end = cuts[-1] + shortest, min(cuts[-1] + longest, len(levels) - shortest)
        cuts.append(first + int(np.argmin(np.asarray(loudness)[first:end])))
    return [*cuts, len(levels)]


def _is_silent(levels: np.ndarray, loud: float) -> bool:
    smooth = smoothed(levels, PAUSE_WIDTHS[0])
    return bool(smooth.max() < min(np.median(smooth) + STEADY_DECIBELS, loud - QUIET_DECIBELS))
