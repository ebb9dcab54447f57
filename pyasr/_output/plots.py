"""Figures, drawn with no screen and saved whole or not at all."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without a date, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_SETTINGS: Any = {"text.parse_math": False, "font.size": 9, "svg.hashsalt": "pyasr", "svg.fonttype": "none"}
_DOTS_PER_INCH = 130
_MAX_DOTS = 12_000  # along one side


def check_plot(path: PathLike) -> None:
    """Refuse, before any long work, a name under which `figure` could not save."""
    if _format(Path(path)) not in _METADATA:
        raise InputError("the name of a plot gives its format: end it in .png, .svg or .pdf.", Path(path))


@contextmanager
def figure(path: PathLike, width: float = 8, height: float = 5) -> Iterator["Figure"]:
    """An empty figure of so many inches, saved if the block ends well.

    Text is never read as mathematics, so give a logarithmic axis a plain formatter, such as "{x:g}".
    """
    path = Path(path)
    check_plot(path)
    from matplotlib import style
    from matplotlib.figure import Figure  # not pyplot, which looks for a screen

    with style.context(["default", _SETTINGS]):
        drawn = Figure(figsize=(width, height), layout="constrained")
        yield drawn
        kind, dots = _format(path), min(_DOTS_PER_INCH, _MAX_DOTS / max(drawn.get_size_inches()))
        with atomic_path(path) as partial, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            drawn.savefig(partial, format=kind, dpi=dots, metadata=_METADATA[kind])
    if kind != "svg" and any("missing from" in str(warning.message) for warning in caught):
        logging.getLogger(__name__).warning("%s: the font lacks some letters; an .svg file would show them.", path.name)


def _format(path: Path) -> str:
    return path.suffix[1:].lower()
