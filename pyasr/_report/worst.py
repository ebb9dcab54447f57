"""The utterances that fit their transcripts worst, each with its sound, picture and alignment."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from pyasr._report import media
from pyasr._steps.align.misfit import Misfit
from pyasr._steps.shards.speech import Item

LONGEST_SECONDS = 15  # of a clip
PRIOR_FRAMES = 30  # of the usual misfit, so that one bad phone does not put a short word first
MOST_UNALIGNED = 20
_BINS = 40


def describe_worst(
    measured: Sequence[tuple[Item, Misfit]], count: int, symbols: Sequence[str], heard: Mapping[str, str]
) -> dict[str, Any]:
    """`symbols` has the label of each unit, and `heard` what was recognized, by id."""
    aligned = [(item, misfit) for item, misfit in measured if len(misfit.units)]
    sums, frames = np.array([(misfit.sums.sum(), misfit.frames.sum()) for _, misfit in aligned]).T
    usual = max(float(np.median(sums / np.maximum(frames, 1))), 0.1)
    scores = (sums + PRIOR_FRAMES * usual) / (frames + PRIOR_FRAMES)
    worst = np.argsort(-scores, kind="stable")[:count]
    unaligned = [item.utterance.id for item, misfit in measured if not len(misfit.units)]
    heights, edges = np.histogram(scores, _BINS)
    return {
        "clips": [
            {"score": score, "heard": heard.get(item.utterance.id), **_clip(item, misfit, symbols, usual)}
            for score, (item, misfit) in ((scores[i], aligned[i]) for i in worst)
        ],
        "usual": usual,
        "measured": len(aligned),
        "bins": list(zip(heights.tolist(), (edges[1:] >= scores[worst[-1]]).tolist(), strict=True)),
        "range": (edges[0], edges[-1]),
        "unaligned": unaligned[:MOST_UNALIGNED],
        "unaligned_count": len(unaligned),
    }


def _clip(item: Item, misfit: Misfit, symbols: Sequence[str], usual: float) -> dict[str, Any]:
    utterance, edges = item.utterance, misfit.edges
    start, end = _worst_stretch(misfit, utterance.duration, usual)

    def span(first: int, last: int, label: str) -> dict[str, Any]:
        own = slice(first, last + 1)
        left, right = max(edges[first], start), min(edges[last + 1], end)
        least = PRIOR_FRAMES if misfit.words[first] < 0 else 1  # a click must not colour a whole pause
        mean = misfit.sums[own].sum() / max(misfit.frames[own].sum(), least)
        return {
            "label": label,
            "left": round(100 * (left - start) / (end - start), 2),
            "width": round(100 * (right - left) / (end - start), 2),
            "heat": round(float(np.clip((mean - usual) / (3 * usual), 0, 1)), 2),
        }

    shown = np.flatnonzero((edges[1:] > start) & (edges[:-1] < end)).tolist()
    runs = [(place, list(run)) for place, run in groupby(shown, misfit.words.tolist().__getitem__) if place >= 0]
    words = [span(run[0], run[-1], item.words[place].spelling) for place, run in runs]
    is_cut = end - start < utterance.duration
    return {
        "utterance": utterance,
        "text": " ".join(word["label"] for word in words) if is_cut else utterance.text,
        "start": utterance.start + start,
        "seconds": end - start,
        "words": words,
        "phones": [span(token, token, symbols[misfit.units[token]]) for token in shown],
        **media.clip(utterance.source, utterance.start + start, utterance.start + end, pictured_rate=utterance.rate),
    }


def _worst_stretch(misfit: Misfit, duration: float, usual: float) -> tuple[float, float]:
    if duration <= LONGEST_SECONDS:
        return 0, duration
    times = np.linspace(0, duration - LONGEST_SECONDS, int(4 * duration))
    excess = np.append(0, np.cumsum(misfit.sums - usual * misfit.frames))
    gains = np.interp(times + LONGEST_SECONDS, misfit.edges, excess) - np.interp(times, misfit.edges, excess)
    start = float(times[gains.argmax()])
    return start, start + LONGEST_SECONDS
