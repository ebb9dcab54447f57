"""What runs on a Dask worker."""

import copy
import operator
import pickle
import sys
import threading
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import pyasr
from pyasr import _core
from pyasr._base.fingerprint import source_fingerprint


class Parcel:
    """A value that Dask cannot look into, as it would into a list or a dataclass, and rebuild in its own way.

    It is pickled only if it travels, and unpickled once where it arrives, for all the threads there.
    """

    def __init__(self, pickled: bytes | None, value: Any = None) -> None:
        self._pickled, self._value = pickled, value
        self._lock = threading.Lock()

    def open(self) -> Any:
        with self._lock:
            if self._pickled is not None:
                self._value, self._pickled = pickle.loads(self._pickled), None
            return self._value

    def __reduce__(self) -> tuple[Any, ...]:
        return Parcel, (self._pickled or pack(self._value),)


def pack(value: Any) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def run(step: bytes, *arguments: Parcel | bytes) -> Parcel:
    function = pickle.loads(step)
    values = [each.open() if isinstance(each, Parcel) else pickle.loads(each) for each in arguments]
    _use_one_blas_thread(len(sys.modules))
    return Parcel(None, function(*values))


@lru_cache(maxsize=1)
def _use_one_blas_thread(modules_loaded: int) -> None:
    """Finding the libraries is slow, so it is done again only after an import, which may have loaded another."""
    threadpool_limits(1)


def each(step: Callable[..., Any], bundle: list[Any], *arguments: Any) -> list[Any]:
    return [step(shard, *arguments) for shard in bundle]


def summed(step: Callable[..., Any], bundle: list[Any], *arguments: Any) -> Any:
    return reduce(operator.iadd, (step(shard, *arguments) for shard in bundle))


def add(first: Any, *others: Any) -> Any:
    """The first term is copied, since Dask keeps it and may run this again."""
    return reduce(operator.iadd, others, copy.deepcopy(first))


class Installation(NamedTuple):
    code: str  # workers with other code cannot be used
    arithmetic: str  # a difference here changes only the rounding


def installation() -> Installation:
    return Installation(
        f"pyasr {pyasr.__version__} ({source_fingerprint()})",
        f"the {_core.gmm.vector_path()} vector path and NumPy {np.__version__}",
    )
