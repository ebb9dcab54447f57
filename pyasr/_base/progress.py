"""Progress that lower floors report and the command line draws."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Called with a label, the items done and their total.
observer: ContextVar[Callable[[str, int, int], None]] = ContextVar("observer", default=lambda label, done, total: None)


def track(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    report = observer.get()
    report(label, 0, total)
    for done, item in enumerate(items, 1):
        yield item
        report(label, done, total)


@contextmanager
def as_one_step(label: str) -> Iterator[None]:
    """For work made of many short steps, whose own progress goes unshown."""
    for _ in track([label], label, 1):
        before = observer.set(lambda label, done, total: None)
        try:
            yield
        finally:
            observer.reset(before)


def tell(news: str) -> None:
    """A finished step, whose label says what came of it."""
    list(track([news], news, 1))
