"""Where the work on shards runs."""

import operator
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence, Sized
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial, reduce
from typing import Any, Protocol, TypeVar

from pyasr._base.errors import InputError
from pyasr._base.progress import check_cancelled, thread_initializer
from pyasr._base.threads import one_blas_thread
from pyasr._execution.sums import add_as_tree


class DaskClient(Protocol):
    """Stands for dask.distributed.Client, which is slow to import and may not be installed."""

    def scheduler_info(self) -> Any: ...


ClusterLike = str | DaskClient  # a string is a scheduler's address


Step = Callable[..., Any]  # of a shard, then of the arguments that all shards share
Parts = TypeVar("Parts", bound=Sized)


class Workers(Protocol[Parts]):
    """What `Shards` runs on. It says what the methods do."""

    @property
    def jobs(self) -> int:
        """The threads that this process may use."""

    def place(self, values: Sequence[Any]) -> Parts: ...

    def apply(self, parts: Parts, step: Step, arguments: Sequence[Any]) -> Parts: ...

    def gather(self, parts: Parts, step: Step, arguments: Sequence[Any]) -> Iterator[Any]: ...

    def total(self, parts: Parts, step: Step, arguments: Sequence[Any]) -> Any:
        """Adds in the order of `add_as_tree`."""


class Threads:
    """The core releases the GIL, so threads run shards side by side."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(jobs, initializer=thread_initializer(self._stop))

    def place(self, values: Sequence[Any]) -> list[Future[Any]]:
        parts: list[Future[Any]] = [Future() for _ in values]
        for part, value in zip(parts, values, strict=True):
            part.set_result(value)
        return parts

    def apply(self, parts: list[Future[Any]], step: Step, arguments: Sequence[Any]) -> list[Future[Any]]:
        return [self._submit(part, step, arguments) for part in parts]

    def gather(self, parts: list[Future[Any]], step: Step, arguments: Sequence[Any]) -> Iterator[Any]:
        waiting: deque[Future[Any]] = deque()
        for part in parts:
            waiting.append(self._submit(part, step, arguments))
            if len(waiting) > 2 * self.jobs:  # enough to keep the threads busy; more would only fill memory
                yield _result_of(waiting.popleft())
        while waiting:
            yield _result_of(waiting.popleft())

    def made(self, parts: Any) -> Iterator[Any]:
        return map(_result_of, parts)

    def total(self, parts: list[Future[Any]], step: Step, arguments: Sequence[Any]) -> Any:
        return add_as_tree(self.gather(parts, step, arguments), len(parts), partial(reduce, operator.iadd))

    def _submit(self, part: Future[Any], step: Step, arguments: Sequence[Any]) -> Future[Any]:
        # Tasks start in the order given, so one that waits here waits for one that is running.
        return self._pool.submit(lambda: step(part.result(), *arguments))

    @property
    def is_closed(self) -> bool:
        return self._stop.is_set()

    def close(self) -> None:
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)


def _result_of(task: Future[Any]) -> Any:
    """On Windows, Ctrl-C does not break into a wait, so the waits are short."""
    while not task.done():
        wait([task], timeout=0.1)
        check_cancelled()
    return task.result()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def start_workers(jobs: int | None, cluster: ClusterLike | None = None) -> Iterator[Workers]:
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs is {jobs}: give a number from 1 to 1024, or leave it out to use every core.")
    jobs = jobs or cores()
    with one_blas_thread(), closing(Threads(jobs)) if cluster is None else _join(cluster, jobs) as workers:
        yield workers


def _join(cluster: ClusterLike, jobs: int) -> AbstractContextManager[Workers]:
    try:
        from pyasr._execution.cluster import join_cluster
    except ModuleNotFoundError as error:
        raise InputError(f'--cluster needs Dask ({error}). In the checkout, run: pip install ".[cluster]"') from None
    return join_cluster(cluster, jobs)
