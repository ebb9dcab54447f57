"""An experiment is a named measurement, and gives rows of a Markdown table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from benchmarks.processes import BenchmarkError

Row = dict[str, Any]

_NAME_WIDTH = 23


@dataclass(frozen=True)
class Table:
    columns: Mapping[str, str]  # a row's keys, and their titles
    note: str = ""
    left: int = 0  # so many of the first columns hold words, not figures

    def head(self) -> str:
        rule = ["-" * _NAME_WIDTH]
        for column, title in enumerate(self.columns.values()):
            rule.append("-" * (len(title) - 1) + ("-" if column < self.left else ":"))
        return f"{self._line('experiment', list(self.columns.values()))}\n| {' | '.join(rule)} |"

    def line(self, row: Row) -> str:
        return self._line(row["experiment"], [_show(key, row.get(key)) for key in self.columns])

    def _line(self, name: str, texts: Sequence[str]) -> str:
        padded = (text.rjust(len(title)) for text, title in zip(texts, self.columns.values(), strict=True))
        return f"| {name:{_NAME_WIDTH}} | {' | '.join(padded)} |"


@dataclass(frozen=True)
class Experiment:
    name: str
    table: Table
    measure: Callable[[], Row | Iterable[Row]]
    tested_on: str | None = None  # the corpus whose test or dev set it needs

    def rows(self) -> list[Row]:
        measured = self.measure()
        return [{"experiment": self.name} | row for row in ([measured] if isinstance(measured, dict) else measured)]


def choose(experiments: Sequence[Experiment], patterns: Sequence[str]) -> list[Experiment]:
    """Those that a shell pattern matches, in whole or up to a slash."""
    chosen = set()
    for pattern in patterns:
        matching = {
            experiment.name
            for experiment in experiments
            if fnmatchcase(f"{experiment.name}/", f"{pattern.rstrip('/')}/*")
        }
        if not matching:
            raise BenchmarkError(f'no experiment matches "{pattern}". --list names them all.')
        chosen |= matching
    return [experiment for experiment in experiments if experiment.name in chosen]


def _show(key: str, value: object) -> str:
    if isinstance(value, tuple):
        return " to ".join(_show(key, end) for end in value)
    if isinstance(value, float):
        return f"{value:.2f}" if key in ("ratio", "auc", "nce") else f"{value:.1f}"
    return "" if value is None else str(value)
