"""Speech recognition and alignment for a language that has only minutes of transcribed speech.

The names in `__all__` are the public surface. Everything that begins with an underscore may change.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from pyasr import arrays as arrays
    from pyasr._base.errors import InputError as InputError
    from pyasr._base.installed import get_cmake_dir as get_cmake_dir
    from pyasr._base.installed import get_include as get_include
    from pyasr._base.installed import get_library as get_library
    from pyasr._base.progress import Cancelled as Cancelled
    from pyasr._base.progress import Listener as Listener
    from pyasr._features.choice import register_front_end as register_front_end
    from pyasr._features.front_end import FrontEnd as FrontEnd
    from pyasr._library.alignment import Alignment as Alignment
    from pyasr._library.model import Model as Model
    from pyasr._library.question import Question as Question
    from pyasr._library.recognition import Result as Result
    from pyasr._library.recognizer import Recognizer as Recognizer
    from pyasr._library.speech import Speech as Speech
    from pyasr._library.statistics import Statistics as Statistics
    from pyasr._library.statistics import TreeStatistics as TreeStatistics
    from pyasr._library.tree import Tree as Tree
    from pyasr._pipelines.align import align as align
    from pyasr._pipelines.check import check as check
    from pyasr._pipelines.decode import decode as decode
    from pyasr._pipelines.download import download as download
    from pyasr._pipelines.edit import edit as edit
    from pyasr._pipelines.elan import elan as elan
    from pyasr._pipelines.export import export as export
    from pyasr._pipelines.info import info as info
    from pyasr._pipelines.lm import lm as lm
    from pyasr._pipelines.phones import phones as phones
    from pyasr._pipelines.port import port as port
    from pyasr._pipelines.report import report as report
    from pyasr._pipelines.score import score as score
    from pyasr._pipelines.search import search as search
    from pyasr._pipelines.train import train as train
    from pyasr._pipelines.tree import tree as tree

__version__ = "0.1.0"
_COMMANDS = "align check decode download edit elan export info lm phones port report score search train tree"
_HOMES = {
    **dict.fromkeys(("get_cmake_dir", "get_include", "get_library"), "_base.installed"),
    **dict.fromkeys(("Cancelled", "Listener"), "_base.progress"),
    **dict.fromkeys(("Statistics", "TreeStatistics"), "_library.statistics"),
    **{name: f"_library.{name.lower()}" for name in ("Alignment", "Model", "Question", "Recognizer", "Speech", "Tree")},
    **{name: f"_pipelines.{name}" for name in _COMMANDS.split()},
    "FrontEnd": "_features.front_end",
    "register_front_end": "_features.choice",
    "InputError": "_base.errors",
    "Result": "_library.recognition",
}
__all__ = sorted([*_HOMES, "arrays"])


def __getattr__(name: str) -> object:
    """Import on first use, so that `pyasr --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'pyasr' has no attribute {name!r}")
    if name == "arrays":
        return _import_module("pyasr.arrays")
    return getattr(_import_module(f"pyasr.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
