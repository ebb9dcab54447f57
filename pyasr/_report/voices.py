"""Who speaks when, in the longest recordings that have several voices."""

from collections.abc import Mapping, Sequence
from typing import Any

from pyasr._corpus import AudioSource, FeatureSource
from pyasr._output import Interval
from pyasr._report import media

MOST_RECORDINGS, MOST_VOICES = 10, 20
SAMPLE_SECONDS = 6


def describe_voices(
    turns: Mapping[str, Sequence[Interval]], sources: Mapping[str, AudioSource | FeatureSource]
) -> dict[str, Any]:
    """Both by recording."""
    lengths = {name: max(turn.end for turn in own) for name, own in turns.items()}
    shown = sorted(turns, key=lambda name: -lengths[name])[:MOST_RECORDINGS]
    recordings = [
        {"name": name, "seconds": lengths[name], "voices": _voices(turns[name], lengths[name], sources.get(name))}
        for name in shown
    ]
    return {"recordings": recordings, "more": len(turns) - len(shown)}


def _voices(
    turns: Sequence[Interval], seconds: float, source: AudioSource | FeatureSource | None
) -> list[dict[str, Any]]:
    by_voice: dict[str, list[tuple[float, float]]] = {}
    for start, end, name in turns:
        by_voice.setdefault(name, []).append((start, end - start))
    totals = {name: sum(length for _, length in own) for name, own in by_voice.items()}
    voices = []
    for name in sorted(totals, key=lambda name: -totals[name])[:MOST_VOICES]:
        start, length = max(by_voice[name], key=lambda turn: turn[1])
        lane = [[round(100 * each / (seconds or 1), 2) for each in turn] for turn in by_voice[name]]
        sample = (
            media.clip(source, start, start + min(length, SAMPLE_SECONDS))
            if source
            else {"silent": "the corpus has moved, or --worst is 0"}
        )
        voices.append({"name": name, "seconds": totals[name], "turns": lane, **sample})
    return voices
