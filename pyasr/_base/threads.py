"""Spreading the driver's own arithmetic over threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from pyasr._base.progress import check_cancelled, thread_initializer

T = TypeVar("T")
R = TypeVar("R")


def side_by_side(work: Callable[[T], R], items: Sequence[T], threads: int) -> list[R]:
    """For work that releases the GIL, and whose items do not depend on each other."""

    def checked(item: T) -> R:
        check_cancelled()
        return work(item)

    if min(threads, len(items)) <= 1:
        return list(map(checked, items))
    with ThreadPoolExecutor(min(threads, len(items)), initializer=thread_initializer()) as pool:
        return list(pool.map(checked, items))
