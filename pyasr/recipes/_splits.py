"""Parting clips into sets, alike on every machine and whatever their order."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from pyasr._base.errors import InputError
from pyasr.recipes._clips import Clip

Item = TypeVar("Item")


def shuffled(items: Iterable[Item], seed: str, name: Callable[[Item], str] = str) -> list[Item]:
    """The items in a random order that is the same on every machine. Adding an item does not reorder the others.

    Args:
        items: What to shuffle, in any order.
        seed: Any text. Another gives another order.
        name: Gives an item's name, whose hash decides its place.
    """
    return sorted(items, key=lambda item: hashlib.sha256(f"{seed} {name(item)}".encode()).digest())


def split_by_speaker(clips: Sequence[Clip], shares: Sequence[float]) -> list[list[Clip]]:
    """Sets with no speaker in common: one for each share, and a last one of the rest. Each has at least one speaker.

    Args:
        clips: What to part.
        shares: Of the speakers, such as [0.1, 0.1] for a dev and a test set.
    """
    speakers = shuffled({clip.speaker for clip in clips}, "speakers")
    sizes = [max(1, round(share * len(speakers))) for share in shares]
    if sum(sizes) >= len(speakers):
        raise InputError(f"{len(speakers)} speakers are too few for {len(shares) + 1} sets with no speaker in common.")
    set_of = dict(zip(speakers, (number for number, size in enumerate(sizes) for _ in range(size)), strict=False))
    sets: list[list[Clip]] = [[] for _ in range(len(shares) + 1)]
    for clip in clips:
        sets[set_of.get(clip.speaker, -1)].append(clip)
    return sets


def in_turns(clips: Iterable[Clip], turn: int = 1) -> list[Clip]:
    """The clips shuffled so that speakers take turns, and no voice outweighs the others in the first minutes.

    Args:
        clips: What to shuffle, in any order.
        turn: How many clips of one speaker come before those of the next.
    """
    spoken = defaultdict(list)
    for clip in shuffled(clips, "clips", lambda clip: clip.name):
        spoken[clip.speaker].append(clip)
    numbered = [pair for speaker in shuffled(spoken, "turns") for pair in enumerate(spoken[speaker])]
    return [clip for _, clip in sorted(numbered, key=lambda pair: pair[0] // turn)]


def first_minutes(clips: Iterable[Clip], minutes: float) -> list[Clip]:
    """The fewest of the first clips that together last so long, or else all.

    Args:
        clips: In the order in which to take them. No further clip is looked at.
        minutes: How much speech is wanted.
    """
    if not 0 < minutes < math.inf:
        raise InputError(f"a set cannot last {minutes:g} minutes: ask for a number above 0.")
    chosen, seconds = [], 0.0
    for clip in clips:
        chosen.append(clip)
        seconds += clip.seconds
        if seconds >= 60 * minutes:
            break
    return chosen
