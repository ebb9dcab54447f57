"""The figures of `pyasr phones`, as panels of one picture."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pyasr._base.files import PathLike
from pyasr._output.plots import figure

Facts = Mapping[str, Any]

_PANEL_INCHES = (5.4, 4.4)
_WIDTHS = ("monophones", "triphones", "quinphones")
_NAMED_STEPS = 4


def draw_phones(path: PathLike, result: Facts) -> None:
    panels: list[Callable[[Any, Facts], None]] = [_share_factor, _ratio, _polyphones, _held_out, _matrix]
    panels += [_greedy] if result["target"] else []
    panels += [_distances] if result["selection"] else []
    columns = 3 if len(panels) <= 6 else 4
    rows = math.ceil(len(panels) / columns)
    with figure(path, columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1]) as drawn:
        for number, panel in enumerate(panels, 1):
            panel(drawn.add_subplot(rows, columns, number), result)


def _share_factor(axes: Any, result: Facts) -> None:
    _over_tuples(axes, result, "share_factor")
    axes.set(title="Share factor: mean and range", ylabel="languages that share a phone")


def _ratio(axes: Any, result: Facts) -> None:
    _over_tuples(axes, result, "poly_to_mono")
    axes.set(title="Polyphonemes to monophonemes: mean and range", ylabel="ratio")


def _over_tuples(axes: Any, result: Facts, key: str) -> None:
    for classes, sharing in result["sharing"].items():
        rows = [row for row in sharing["tuples"] if row[key]]
        sizes = [row["languages"] for row in rows]
        means, lows, highs = ([row[key][each] for row in rows] for each in ("mean", "min", "max"))
        (line,) = axes.plot(sizes, means, ".-", label=f"{classes} classes")
        axes.fill_between(sizes, lows, highs, color=line.get_color(), alpha=0.15, linewidth=0)
    _counting_axis(axes, "languages")
    axes.legend(loc="upper left")


def _polyphones(axes: Any, result: Facts) -> None:
    curves = {name: list(enumerate(each["polyphones"])) for name, each in result["languages"].items()}
    _by_language(axes, curves)
    _counting_axis(axes, "phones of context on each side")
    axes.set(title="Distinct polyphones", ylabel="types")


def _held_out(axes: Any, result: Facts) -> None:
    curves = {
        name: [(step["vocabulary"], step["occurrences"]) for step in each["oov"]["held_out"]]
        for name, each in result["languages"].items()
    }
    _by_language(axes, curves)
    axes.set(title="Out of vocabulary in held-out text", xlabel="words in the vocabulary", ylabel="% of running words")
    if any(curves.values()):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:g}"[0] in "25" else "")


def _by_language(axes: Any, curves: Mapping[str, Sequence[tuple[float, float]]]) -> None:
    """Ten colours go round, each time with another stroke."""
    lines = []
    for number, points in enumerate(curves.values()):
        stroke = ("-", "--", ":", "-.")[number // 10 % 4]
        lines += axes.plot([x for x, _ in points], [y for _, y in points], f"C{number % 10}.{stroke}", linewidth=1)
    columns = math.ceil(len(lines) / 22)
    labels = [f" {name}" for name in curves]  # older matplotlibs drop a label that begins with "_"
    axes.legend(lines, labels, fontsize=7, ncols=columns, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _matrix(axes: Any, result: Facts) -> None:
    matrix = result["triphone_coverage"]["occurrences"]
    shares = [[math.nan if name == by else share for by, share in row.items()] for name, row in matrix.items()]
    highest = max((share for row in shares for share in row if share > 0), default=100)
    axes.figure.colorbar(axes.imshow(shares, vmin=0, vmax=highest, aspect="auto"), label="%")
    size = min(9, 210 / len(matrix))
    axes.set_xticks(range(len(matrix)), list(matrix), rotation=90, fontsize=size)
    axes.set_yticks(range(len(matrix)), list(matrix), fontsize=size)
    axes.set(title="Coverage of triphone occurrences", xlabel="covering language", ylabel="covered language")


def _greedy(axes: Any, result: Facts) -> None:
    for colour, (width, coverage) in enumerate(zip(_WIDTHS, result["target"]["coverage"], strict=False)):
        steps = coverage["greedy"]
        first = ", ".join(step["language"] for step in steps[:_NAMED_STEPS]) + ", …" * (len(steps) > _NAMED_STEPS)
        for kind, stroke, label in (("occurrences", ".-", f"{width}: {first}"), ("types", ".:", None)):
            axes.plot(range(1, len(steps) + 1), [step[kind] for step in steps], f"C{colour}{stroke}", label=label)
    _counting_axis(axes, "source languages, chosen greedily")
    axes.set(title="Coverage of the target", ylabel="% of occurrences (solid) and types (dotted)", ylim=(0, 102))
    axes.legend(fontsize=7)


def _distances(axes: Any, result: Facts) -> None:
    same, within = result["selection"]["same_symbol"], result["selection"]["within_language"]
    axes.stairs(same["counts"], same["edges"], fill=True, label="one symbol, two languages")
    for number, mean in enumerate(within.values()):
        axes.axvline(mean, color="C1", linewidth=1, label=None if number else "mean within each language")
    axes.locator_params(axis="y", integer=True)
    axes.set(title="Distances between phones", xlabel="KL distance", ylabel="pairs")
    axes.legend()


def _counting_axis(axes: Any, label: str) -> None:
    axes.locator_params(axis="x", integer=True)
    axes.set_xlabel(label)
