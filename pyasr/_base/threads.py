"""Spreading the driver's own arithmetic over threads, and keeping BLAS to one."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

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


@lru_cache(maxsize=1)
def _blas_libraries(modules_loaded: int) -> ThreadpoolController:
    """Finding them is slow, so it is done again only after an import, which may have loaded another."""
    return ThreadpoolController().select(user_api="blas")


class _BlasLimit:
    """BLAS has one setting for the whole process. So the first call in sets it, and only the last one out undoes it."""

    def __init__(self) -> None:
        self._lock, self._calls, self._undoing = threading.Lock(), 0, ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            libraries = _blas_libraries(len(sys.modules))
            if any(each["num_threads"] != 1 for each in libraries.info()):
                self._undoing.enter_context(libraries.limit(limits=1))
            self._calls += 1
        try:
            yield
        finally:
            with self._lock:
                self._calls -= 1
                if not self._calls:
                    self._undoing.close()


# BLAS threads would compete with ours, and their number would change the rounding.
one_blas_thread = _BlasLimit().held
