"""Progress that lower floors report and the command line draws."""

from collections.abc import Callable, Iterable, Iterator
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


def tell(news: str) -> None:
    """A finished step, whose label says what came of it."""
    list(track([news], news, 1))
