"""Speech recognition and alignment for a language that has only minutes of transcribed speech.

The names in `__all__` are the public surface. Everything that begins with an underscore may change.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from pyasr import arrays
    from pyasr._base.errors import InputError
    from pyasr._base.installed import get_cmake_dir, get_include, get_library
    from pyasr._base.progress import Cancelled, Listener
    from pyasr._features.choice import register_front_end
    from pyasr._features.front_end import FrontEnd
    from pyasr._library.alignment import Alignment
    from pyasr._library.model import Model
    from pyasr._library.question import Question
    from pyasr._library.recognition import Result
    from pyasr._library.recognizer import Recognizer
    from pyasr._library.speech import Speech
    from pyasr._library.statistics import Statistics, TreeStatistics
    from pyasr._library.tree import Tree
    from pyasr._pipelines.align import align
    from pyasr._pipelines.check import check
    from pyasr._pipelines.decode import decode
    from pyasr._pipelines.download import download
    from pyasr._pipelines.export import export
    from pyasr._pipelines.info import info
    from pyasr._pipelines.lm import lm
    from pyasr._pipelines.phones import phones
    from pyasr._pipelines.port import port
    from pyasr._pipelines.report import report
    from pyasr._pipelines.score import score
    from pyasr._pipelines.search import search
    from pyasr._pipelines.train import train
    from pyasr._pipelines.tree import tree

__version__ = "0.1.0"
__all__ = [
    "Alignment",
    "Cancelled",
    "FrontEnd",
    "InputError",
    "Listener",
    "Model",
    "Question",
    "Recognizer",
    "Result",
    "Speech",
    "Statistics",
    "Tree",
    "TreeStatistics",
    "align",
    "arrays",
    "check",
    "decode",
    "download",
    "export",
    "get_cmake_dir",
    "get_include",
    "get_library",
    "info",
    "lm",
    "phones",
    "port",
    "register_front_end",
    "report",
    "score",
    "search",
    "train",
    "tree",
]

_HOMES = {
    **dict.fromkeys(("get_cmake_dir", "get_include", "get_library"), "_base.installed"),
    **dict.fromkeys(("Cancelled", "Listener"), "_base.progress"),
    **dict.fromkeys(("Statistics", "TreeStatistics"), "_library.statistics"),
    **{name: f"_library.{name.lower()}" for name in ("Alignment", "Model", "Question", "Recognizer", "Speech", "Tree")},
    "FrontEnd": "_features.front_end",
    "register_front_end": "_features.choice",
    "InputError": "_base.errors",
    "Result": "_library.recognition",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `pyasr --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'pyasr' has no attribute {name!r}")
    if name == "arrays":
        return _import_module("pyasr.arrays")
    return getattr(_import_module(f"pyasr.{_HOMES.get(name, f'_pipelines.{name}')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
