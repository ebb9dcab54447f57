"""Where the work on shards runs."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol

from threadpoolctl import threadpool_limits

from pyasr._base.errors import InputError


class Pending(Protocol):
    def result(self) -> Any: ...


class Workers(Protocol):
    @property
    def jobs(self) -> int:
        """The threads that this process may use."""

    @property
    def backlog(self) -> int:
        """How many results may wait to be read."""

    def share(self, value: Any) -> Pending:
        """Hand over a value once, however many tasks take it."""

    def submit(self, step: Callable[..., Any], *arguments: Pending) -> Pending:
        """Run `step` on the arguments' values. The result stays where it is made until someone asks for it."""


_current = threading.local()


def stop_signal() -> threading.Event:
    """Set when the run that this thread works for was interrupted. Long steps poll it."""
    return getattr(_current, "stop", None) or threading.Event()


class Threads:
    """The core releases the GIL, so threads run shards side by side."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self.backlog = 2 * jobs
        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(jobs, initializer=setattr, initargs=(_current, "stop", self._stop))

    def share(self, value: Any) -> Pending:
        ready: Future[Any] = Future()
        ready.set_result(value)
        return ready

    def submit(self, step: Callable[..., Any], *arguments: Pending) -> Pending:
        # Tasks start in the order given, so one that waits here waits for one that is running.
        return self._pool.submit(lambda: step(*(argument.result() for argument in arguments)))

    def close(self) -> None:
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def start_workers(jobs: int | None) -> Iterator[Workers]:
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs is {jobs}: give a number from 1 to 1024, or leave it out to use every core.")
    threads = Threads(jobs or cores())
    # BLAS threads would compete with ours, and their number would change the rounding.
    with threadpool_limits(1):
        try:
            yield threads
        finally:
            threads.close()
