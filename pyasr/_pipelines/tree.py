"""`pyasr tree`: what a model's decision tree asks, and what that gains."""

import logging
from collections.abc import Sequence
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._guard import guard_plot
from pyasr._library.inputs import as_model
from pyasr._library.model import Model, source_of
from pyasr._model.model import SavedModel
from pyasr._phones import ranked, unit
from pyasr._tree_analysis.branches import branches_of, describe_branch, shared_splits, stand_in_for
from pyasr._tree_analysis.figures import plot_growth, plot_phone
from pyasr._tree_analysis.growth import describe_growth
from pyasr._tree_analysis.splits import Splits

_log = logging.getLogger(__name__)


def tree(
    model: Model | PathLike,
    *,
    sizes: Sequence[int] | str | None = None,
    phone: str | None = None,
    before: Model | PathLike | None = None,
    depth: int | None = None,
    plot: PathLike | None = None,
) -> dict[str, Any]:
    """Analyse a model's decision tree, as plain JSON values.

    The result has the gain by kind of question, the language information rate and the commonest questions.

    Args:
        model: A `Model`, its file, or a bundled name.
        sizes: The numbers of leaves at which to rank the questions.
        phone: Give this phone's tree for each state instead.
        before: With `phone`, the model that this one was ported from, whose trees are given too.
        depth: With `phone`, sum up what lies below so many questions.
        plot: A .png, .svg or .pdf file for the figure.
    """
    if phone is None and (before is not None or depth is not None):
        raise InputError("--before and --depth are for drawing one phone's tree: give --phone too.")
    if phone is not None and sizes is not None:
        raise InputError("--sizes is for the whole tree and --phone for one phone's: give one of them.")
    if depth is not None and depth < 1:
        raise InputError(f"--depth cannot be {depth}: give 1 or more.")
    leaves = None if sizes is None else _read_sizes(sizes)
    figure = None if plot is None else guard_plot(plot, inputs=[model, before])

    saved = as_model(source_of(model))
    if phone is None:
        result = _describe_whole(saved, leaves)
    else:
        result = _describe_phone(
            saved, _find_unit(saved, phone), None if before is None else as_model(source_of(before)), depth
        )
    if figure:
        with figure.writing() as draft:
            (plot_growth if phone is None else plot_phone)(result, draft.file)
    return result


def _read_sizes(sizes: Sequence[int] | str) -> list[int]:
    fields = sizes.replace(",", " ").split() if isinstance(sizes, str) else list(map(str, sizes))
    if not fields or not all(field.isdecimal() and int(field) > 0 for field in fields):
        raise InputError(f'--sizes cannot be "{sizes}": give numbers of leaves, such as 500,1500,3000.')
    return list(map(int, fields))


def _describe_whole(model: SavedModel, sizes: Sequence[int] | None) -> dict[str, Any]:
    splits = Splits.of(model.acoustic)
    first, last = splits.first_leaves, splits.first_leaves + len(splits.questions)
    if splits.questions and splits.gains is None:
        _log.warning("the model is of an older format, with no record of its splits' gains: make it again to see them.")
    if splits.questions and any(not first <= size <= last for size in sizes or ()):
        _log.warning("the tree grew from %d to %d leaves, so --sizes is kept within those.", first, last)
    return describe_growth(splits, sizes)


def _find_unit(model: SavedModel, phone: str) -> str:
    """By the symbol of the model's one lexicon, such as ARPAbet or a letter, or else by IPA."""
    acoustic = model.acoustic
    spellings = model.lexicon(next(iter(model.lexicons))).spellings() if len(model.lexicons) == 1 else {}
    for name in (*(name for name, symbol in spellings.items() if symbol == phone), phone, unit(phone)):
        if name in acoustic.units:
            return name
    near = ranked(unit(phone), dict(zip(acoustic.units, acoustic.unit_frames.tolist(), strict=True)), 3)
    raise InputError(f'the model has no phone "{phone}". Near it are {", ".join(near)}; `pyasr info` lists them all.')


def _describe_phone(model: SavedModel, phone: str, source: SavedModel | None, depth: int | None) -> dict[str, Any]:
    branches = branches_of(model.acoustic, phone)
    kept, before = None, None
    if source is not None:
        stand_in = stand_in_for(phone, branches, source.acoustic)
        old = branches_of(source.acoustic, stand_in)
        kept = {split for pair in shared_splits(branches, old) for split in pair}
        before = {"phone": stand_in, "states": [describe_branch(each, depth, kept, "pruned") for each in old]}
    return {
        "phone": phone,
        "states": [describe_branch(each, depth, kept, "new") for each in branches],
        "before": before,
    }
