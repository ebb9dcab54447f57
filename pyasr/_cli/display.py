"""Progress and warnings on stderr: bars on a terminal, a few plain lines in a log."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING

from pyasr._base.progress import listening

if TYPE_CHECKING:
    from rich.progress import TaskID

SECONDS_BETWEEN_LINES = 15
_FEWEST_TIMED = 2  # items
# Any other stage is shown by its own name.
_LABELS = {
    "network-features": "Features for the network",
    "finding-text": "Finding the text",
    "self-training": "Self-training",
    "misfit": "Measuring the fit",
    "first-tree": "LDA and first tree",
    "only-tree": "LDA and tree",
    "training-network": "Training the network",
    "tuning-encoder": "Tuning the encoder",
    "drafting": "Drafting the untranscribed speech",
    "held-out-error": "Testing on held-out speech",
    "search-weights": "Setting the search's weights",
}


def _label(stage: str) -> str:
    return _LABELS.get(stage) or stage.replace("-", " ").capitalize()


class Lines:
    """A line when a stage ends, and now and then while a long one runs."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._started: dict[str, float] = {}
        self._first: dict[str, tuple[float, int]] = {}  # when a stage's first items were done, and how many
        self._last_line = clock()

    def advance(self, stage: str, done: int, total: int) -> None:
        now, label = self._clock(), _label(stage)
        if done == 0:
            self._started[label] = now
            self._first.pop(label, None)
            return
        spent = now - self._started.setdefault(label, now)
        first_time, first = self._first.setdefault(label, (now, done))
        if done >= total:
            self.say(f"{label}: done in {_duration(spent)}")
        elif now - self._last_line >= SECONDS_BETWEEN_LINES:
            # The first items may have waited for earlier work, or for a download, so only later ones give the pace.
            pace = (now - first_time) / (done - first) if done - first >= _FEWEST_TIMED else None
            left = "" if pace is None else f", about {_duration(pace * (total - done))} left"
            self.say(f"{label}: {100 * done // total}%{left}")

    def say(self, text: str) -> None:
        self._last_line = self._clock()
        with suppress(OSError):  # a log that nobody reads any more is no reason to lose the work
            print(text, file=sys.stderr, flush=True)

    def close(self) -> None:
        pass


class Bars:
    """A bar for each stage, with the time left while it runs and the time taken after."""

    def __init__(self) -> None:
        from rich import console, progress

        self._bars = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(elapsed_when_finished=True),
            console=console.Console(stderr=True, markup=False, emoji=False, highlight=False),
            refresh_per_second=4,
            speed_estimate_period=3600,  # one round of a large training can outlast the usual 30 s
            redirect_stdout=False,
        )
        self._tasks: dict[str, TaskID] = {}

    def advance(self, stage: str, done: int, total: int) -> None:
        label = _label(stage)
        if done == 0 or label not in self._tasks:
            self._bars.start()
            self._tasks[label] = self._bars.add_task(label, total=total)
        self._bars.update(self._tasks[label], completed=done)

    def say(self, text: str) -> None:
        self._bars.console.print(text, soft_wrap=True)

    def close(self) -> None:
        if self._tasks:
            self._bars.stop()


class _Messages(logging.Handler):
    def __init__(self, say: Callable[[str], None]) -> None:
        super().__init__(logging.INFO)
        self._say = say

    def emit(self, record: logging.LogRecord) -> None:
        self._say("Warning: " * (record.levelno >= logging.WARNING) + record.getMessage())


@contextmanager
def showing_progress() -> Iterator[None]:
    can_draw = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    display = Bars() if can_draw else Lines()
    logger, handler = logging.getLogger("pyasr"), _Messages(display.say)
    logger.addHandler(handler)
    level = logger.level
    logger.setLevel(logging.INFO)
    with closing(display), listening(display.advance):
        try:
            yield
        finally:
            logger.setLevel(level)
            logger.removeHandler(handler)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
