"""Print the tables that exp/tables.tsv describes, with the paper's figures beside ours."""

import argparse
import json
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pyasr
from paper_intervals import Counts, Estimate, error_rate, relative_gain
from pyasr.recipes import read_lines, run

BY_CHARACTERS = ("ko", "ja", "zh", "th")  # their words are long, or not marked
CLAIMS = ("A → B", "paper's gain", "A", "B", "gain", "interval", "finding")


class TestSet(NamedTuple):
    folder: str  # under the data folder, such as de/test
    by_characters: bool

    @staticmethod
    def named(name: str) -> "TestSet":
        """By its folder, with ":CER" to count characters in any language."""
        folder, _, measure = name.partition(":")
        return TestSet(folder, measure == "CER" or folder.partition("/")[0].partition("-")[0] in BY_CHARACTERS)

    @property
    def decoded(self) -> str:
        """The voices of a test set that training has heard, and the new ones, are decoded together."""
        return self.folder.removesuffix("_heard").removesuffix("_new")

    def __str__(self) -> str:
        return self.folder + ", CER" * self.by_characters


@cache
def counts_of(data: Path, exp: Path, system: str, test: TestSet) -> Counts:
    """A system "a,b" has the mean errors of the two."""
    if len(systems := system.split(",")) > 1:
        each = [counts_of(data, exp, one, test) for one in systems]
        return each[0]._replace(errors=np.mean([one.errors for one in each], axis=0))
    ids = {line.split()[0] for _, line in read_lines(data / test.folder / "text")}
    score = pyasr.score(data / test.decoded, exp / "decode" / system / test.decoded)
    chosen = sorted((each for each in score.utterances if each.id in ids), key=lambda each: each.id)
    counted = [each.characters if test.by_characters else each.words for each in chosen]
    errors, lengths = np.array([(each.errors, each.reference) for each in counted]).T
    return Counts(errors, lengths, [each.speaker or each.id for each in chosen])


def json_value(path: str, *keys: str) -> Any:
    """The value under these keys, or "" if they lead into an empty list."""
    value = json.loads(Path(path).read_bytes())
    for key in keys:
        if value == []:
            return ""
        value = value[int(key) if isinstance(value, list) else key]
    return value


def finding(gain: Estimate, paper: float | None) -> str:
    """What the interval says: of the direction, and then of the paper's figure."""
    direction = "B is better" if gain.low > 0 else "A is better" if gain.high < 0 else "undecided"
    if paper is None:
        return direction
    if gain.low <= paper <= gain.high:
        return f"{direction}; fits the paper"
    return f"{direction}; {'below' if gain.high < paper else 'above'} the paper"


def claim_row(data: Path, exp: Path, label: str, paper: str, a: str, b: str, *sets: str) -> list[str]:
    before, after = ([counts_of(data, exp, system, TestSet.named(each)) for each in sets] for system in (a, b))
    row = [label, paper, *(f"{error_rate(each).value:.1f}" for each in (before, after))]
    if (gain := relative_gain(before, after)) is None:
        return [*row, "", "", "too few errors"]
    return [
        *row,
        f"{gain.value:.1f}",
        f"{gain.low:.1f}…{gain.high:.1f}",
        finding(gain, float(paper) if paper else None),
    ]


def error_cell(data: Path, exp: Path, system: str, test: TestSet) -> str:
    if not all((exp / "decode" / one / test.decoded).is_dir() for one in system.split(",")):
        return ""
    rate = error_rate([counts_of(data, exp, system, test)])
    return f"{rate.value:.1f} ± {(rate.high - rate.low) / 2:.1f}"


def markdown(title: str, rows: Sequence[Sequence[str]]) -> str:
    rule = ["---" if name in (rows[0][0], "finding") else "---:" for name in rows[0]]
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([f"### {title}", "", lines[0], "|" + "|".join(rule) + "|", *lines[1:], ""])


def tables(data: Path, exp: Path) -> Iterator[str]:
    """The claims come first."""
    claims: list[Sequence[str]] = [CLAIMS]
    facts: list[Sequence[str]] = [("figure", "paper", "here")]
    errors: dict[str, list[Sequence[str]]] = {}
    for kind, label, *fields in (line.split("\t") for line in (exp / "tables.tsv").read_text("utf-8").splitlines()):
        if kind == "table":
            sets = [each for each in map(TestSet.named, fields) if (data / each.folder).is_dir()]
            rows = errors[label] = [["system", "paper", *map(str, sets)]]
        elif kind == "errors":
            rows.append([label, fields[0], *(error_cell(data, exp, fields[1], each) for each in sets)])
        elif kind == "claim":
            claims.append(claim_row(data, exp, label, *fields))
        else:
            value = json_value(*fields[1:])
            facts.append([label, fields[0], f"{value:.3g}" if isinstance(value, float) else str(value)])
    for title, table in {"Claims": claims, **errors, "Other figures": facts}.items():
        if len(table) > 1:
            yield markdown(title, table)


def report(corpus: Path, data: Path, best: Sequence[str] | None) -> None:
    """`corpus` has the test sets, and `data` the results."""
    if best is None:
        print("\n".join(tables(corpus, data)), end="")
    else:
        print(min(best[1:], key=lambda system: counts_of(corpus, data, system, TestSet.named(best[0])).errors.sum()))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "--best", nargs="+", metavar="NAME", help="a set and systems: print the best one's name instead"
    )
    run(report, parser)


if __name__ == "__main__":
    main()
