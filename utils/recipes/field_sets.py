"""The sets of a field corpus: train, its first 15 and 5 minutes, dev and test."""

import random
from collections.abc import Mapping, Sequence
from pathlib import Path

from recipes.clips import Clip, minutes_of
from recipes.folders import write_folder
from recipes.splits import first_minutes

SETS = ("train", "dev", "test")
SUBSET_MINUTES = (15, 5)


def write_field_sets(data: Path, sets: Mapping[str, Sequence[Clip]]) -> None:
    """A subset lasts at most its minutes, and the smaller lies within the larger."""
    drawn = sorted(sets["train"], key=lambda clip: clip.name)
    random.Random(0).shuffle(drawn)  # as the benchmark's subsets were drawn
    for minutes in SUBSET_MINUTES:
        subset = first_minutes(drawn, minutes)
        write_folder(data / f"train{minutes:02d}", subset[:-1] if minutes_of(subset) > minutes else subset)
    for name in SETS:
        write_folder(data / name, sets[name])
