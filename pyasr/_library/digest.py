"""Hashes of models, speech and options: to find a checkpoint again, and to tell which objects belong together."""

import hashlib
from collections.abc import Iterator, Mapping, Set
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from typing import Any

import numpy as np

from pyasr._execution.shards import Shards
from pyasr._features import FeatureBlock
from pyasr._steps.shards.shard import Shard


def _shard_digest(shard: Shard) -> str:
    # The other fields hold all that matters of the utterances: their audio's key, speakers, languages and words.
    return digest(replace(shard, utterances=(), last_features=None))


def digest(value: Any) -> str:
    hashed = hashlib.sha256()
    for piece in _pieces(value):
        hashed.update(piece)
    return hashed.hexdigest()[:32]


def _pieces(value: Any) -> Iterator[bytes]:
    """Unlike a pickle, these bytes are the same in every process."""
    if value is None or isinstance(value, str | bytes | int | float | np.generic | Enum):
        yield f"{value!a},".encode()
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, Shards):
        yield from _pieces(list(value.gather(_shard_digest)))
    elif isinstance(value, FeatureBlock):
        yield from _pieces((value.key, value.starts))
    elif hasattr(value, "settings"):  # a front end
        yield from _pieces((value.name, value.settings()))
    elif is_dataclass(value):
        yield from _pieces((type(value).__name__, *(getattr(value, field.name) for field in fields(value))))
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, Set):
        yield ascii(sorted(value)).encode()
    elif isinstance(value, list | tuple):
        yield b"("
        for each in value:
            yield from _pieces(each)
        yield b")"
    else:
        raise TypeError(f"a stage cannot take a {type(value).__name__}: a change in it would go unnoticed")
