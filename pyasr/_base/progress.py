"""Progress as events, which go to whoever listens. The listener may cancel."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

T = TypeVar("T")
OnProgress = Callable[[str, int, int], object]


class Cancelled(Exception):
    """Raised by a call whose `Listener` was cancelled. The call has left no file half written.

    `decode` and `align` keep the recordings that they had finished, and no other call has changed a file.
    """


class Listener:
    """Follows the calls that are given it, and can stop them.

    Args:
        on_progress: Called in the caller's thread with a stage's name, the items done and their total.
    """

    def __init__(self, on_progress: OnProgress | None = None) -> None:
        self._on_progress, self._cancelled = on_progress, threading.Event()

    def cancel(self) -> None:
        """From any thread. Each call that has this listener, now or later, soon raises `Cancelled`."""
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        """Whether `cancel` was called."""
        return self._cancelled.is_set()

    def __repr__(self) -> str:
        return f"<Listener: {'cancelled' if self.cancelled else 'not cancelled'}>"


Listening = Listener | OnProgress | None


class _Call(NamedTuple):
    on_progress: OnProgress | None = None
    stops: tuple[threading.Event, ...] = ()


_call = ContextVar("call", default=_Call())  # noqa: B039


@contextmanager
def _as(call: _Call) -> Iterator[None]:
    before = _call.set(call)
    try:
        check_cancelled()
        yield
    finally:
        _call.reset(before)


@contextmanager
def listening(listener: Listening) -> Iterator[None]:
    """With None, the listener of the call around this one goes on listening."""
    call = _call.get()
    if listener is not None:
        listener = Listener(listener) if callable(listener) else listener
        call = _Call(listener._on_progress or call.on_progress, (*call.stops, listener._cancelled))
    with _as(call):
        yield


def thread_initializer(*more: threading.Event) -> Callable[[], object]:
    """For a pool's threads: they stop when this call is cancelled, or one of `more` is set."""
    call = _Call(None, (*_call.get().stops, *more))
    return lambda: _call.set(call)


def check_cancelled() -> None:
    """Long work calls this at least once a second."""
    for stop in _call.get().stops:
        if stop.is_set():
            raise Cancelled("the call was cancelled")


def track(items: Iterable[T], stage: str, total: int) -> Iterator[T]:
    on_progress = _call.get().on_progress

    def report(done: int) -> None:
        if on_progress is not None:
            on_progress(stage, done, total)
        check_cancelled()

    report(0)
    for done, item in enumerate(items, 1):
        yield item
        report(done)


def unreported() -> AbstractContextManager[None]:
    return _as(_call.get()._replace(on_progress=None))


def uncancelled() -> AbstractContextManager[None]:
    """For keeping what a cancelled call had finished."""
    return _as(_Call())


@contextmanager
def as_one_step(stage: str) -> Iterator[None]:
    """For work made of many short steps, whose own progress goes unreported."""
    for _ in track([stage], stage, 1):
        with unreported():
            yield
