"""Shards that stay on their workers, and the three things that a pass does with them."""

import math
from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Generic, TypeVar

import numpy as np

from pyasr._base.progress import track
from pyasr._execution.workers import Threads, Workers, start_workers

S = TypeVar("S")
R = TypeVar("R")

USUAL_SHARDS = 16  # enough to keep a workstation busy, and few enough that adding their sums costs little
SHORTEST_SECONDS = 30
LONGEST_SECONDS = 900  # bounds the memory of a pass


def cut(durations: Sequence[float]) -> list[slice]:
    """Consecutive runs of about equal duration. The number of jobs plays no part, so it changes no result."""
    ends = np.cumsum(durations)
    wanted = min(USUAL_SHARDS, 2 * math.ceil(ends[-1] / SHORTEST_SECONDS / 2))
    count = max(wanted, math.ceil(ends[-1] / LONGEST_SECONDS), 1)
    middles = ends - np.asarray(durations) / 2
    edges = np.unique([0, *np.searchsorted(middles, ends[-1] * np.arange(1, count) / count), len(ends)])
    return [slice(int(first), int(end)) for first, end in pairwise(edges)]


@dataclass(frozen=True)
class Shards(Generic[S]):
    """Steps are pure functions of a shard and of arguments common to all, so a lost shard can be made again."""

    workers: Workers
    parts: Sized  # the workers' own handle on the shards

    @staticmethod
    def place(workers: Workers, values: Sequence[S]) -> "Shards[S]":
        return Shards(workers, workers.place(values))

    @contextmanager
    def resumed(self) -> Iterator["Shards[S]"]:
        """On new threads, if those that made them have ended. Shards that leave the block must have been awaited."""
        if isinstance(self.workers, Threads) and self.workers.is_closed:
            with start_workers(self.workers.jobs) as workers:
                yield Shards(workers, self.parts)
        else:
            yield self

    def apply(self, step: Callable[..., R], *arguments: Any) -> "Shards[R]":
        """New shards, each made where the old one is. Returns at once."""
        return Shards(self.workers, self.workers.apply(self.parts, step, arguments))

    def gather(self, step: Callable[..., R], *arguments: Any) -> Iterator[R]:
        """Each shard's result, in order."""
        return self.workers.gather(self.parts, step, arguments)

    def awaited(self, stage: str) -> "Shards[S]":
        """The same shards, once they are made. The wait shows as progress."""
        # A gather would queue behind all of them, and so tell of none until the last is made.
        made = self.workers.made(self.parts) if isinstance(self.workers, Threads) else self.gather(_nothing)
        list(track(made, stage, len(self.parts)))
        return self

    def total(self, step: Callable[..., R], *arguments: Any) -> R:
        """The results, added with `+=` in a fixed order. Unlike `gather`, it sends the driver one result only."""
        return self.workers.total(self.parts, step, arguments)


def _nothing(shard: object) -> None:
    pass
