#!/usr/bin/env python3
"""Print error rates as a Markdown table. Cells with the same row and column are pooled, as folds are."""

import argparse
from collections import defaultdict
from collections.abc import Sequence

import pyasr
from pyasr._scoring import Score, UtteranceScore
from recipes.scripts import run


def results_table(heading: str, cells: Sequence[Sequence[str]], tones: bool = False) -> str:
    """A column of word error rates for each column named, or word and character error rates if that name is empty."""
    pooled: dict[tuple[str, str], tuple[UtteranceScore, ...]] = defaultdict(tuple)
    for row, column, reference, hypothesis in cells:
        pooled[row, column] += pyasr.score(reference, hypothesis).utterances
    rates: dict[str, dict[str, float]] = defaultdict(dict)
    for (row, column), utterances in pooled.items():
        score = Score(utterances)
        rates[row] |= {f"{column}, WER %": score.wer} if column else {"WER %": score.wer, "CER %": score.cer}
        if tones and not column and score.tone_error is not None:
            rates[row] |= {"tone error %": score.tone_error, "CER without tones %": score.toneless_cer}
    columns = list(dict.fromkeys(column for row in rates.values() for column in row))
    body = [[row, *(f"{rates[row][each]:.1f}" if each in rates[row] else "" for each in columns)] for row in rates]
    return _markdown([heading, *columns], body)


def _markdown(header: Sequence[str], body: Sequence[Sequence[str]]) -> str:
    rows = [[cell.replace("|", "\\|") for cell in row] for row in (header, *body)]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [f"| {' | '.join([row[0].ljust(first), *map(str.rjust, row[1:], others)])} |" for row in rows]
    lines.insert(1, f"|{'-' * (first + 2)}|" + "".join(f"{'-' * (width + 1)}:|" for width in others))
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("heading", help="what the rows are")
    names = ("ROW", "COLUMN", "REFERENCE", "HYPOTHESIS")
    parser.add_argument("--cell", dest="cells", nargs=4, action="append", required=True, metavar=names)
    parser.add_argument("--tones", action="store_true", help="add the tone error rate, and the CER without tones")
    run(parser, lambda **arguments: print(results_table(**arguments)))


if __name__ == "__main__":
    main()
