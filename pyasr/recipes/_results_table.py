"""The table that a recipe ends with."""

from collections import defaultdict
from collections.abc import Sequence

import pyasr
from pyasr._scoring import Score, UtteranceScore


def results_table(heading: str, experiments: Sequence[Sequence[str]], tones: bool = False) -> str:
    """Print error rates as a Markdown table.

    Each named column has word error rates. An empty name gives two columns, of word and character error rates.
    Experiments with the same row and column are pooled, as folds are.
    """
    pooled: dict[tuple[str, str], tuple[UtteranceScore, ...]] = defaultdict(tuple)
    for row, column, reference, hypothesis in experiments:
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
    rows = [[text.replace("|", "\\|") for text in row] for row in (header, *body)]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [f"| {' | '.join([row[0].ljust(first), *map(str.rjust, row[1:], others)])} |" for row in rows]
    lines.insert(1, f"|{'-' * (first + 2)}|" + "".join(f"{'-' * (width + 1)}:|" for width in others))
    return "\n".join(lines)
