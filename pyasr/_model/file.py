"""The model file: a header, compressed JSON and arrays, and a checksum of all that."""

import hashlib
import json
import math
import re
import struct
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pyasr._base import limits
from pyasr._base.errors import InputError
from pyasr._base.files import write_bytes

FORMAT_VERSION = 5
_MAGIC = b"pyasr model\n"
_HEADER = struct.Struct("<12sIQQ")  # magic, version, bytes of compressed JSON, bytes of the file
_CHECKSUM_BYTES = 32
_TYPES = {"f": "<f4", "i": "<i4"}
_LARGEST_JSON = 1 << 30
_MOST_PACKED = 100  # times; lexicons reach about 10
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def write_container(path: Path, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    listing = [[name, array.dtype.kind, array.shape] for name, array in arrays.items()]
    text = zlib.compress(json.dumps({"settings": settings, "arrays": listing}, separators=(",", ":")).encode())
    body = text + b"".join(array.astype(_TYPES[array.dtype.kind]).tobytes() for array in arrays.values())
    content = _HEADER.pack(_MAGIC, FORMAT_VERSION, len(text), _HEADER.size + len(body) + _CHECKSUM_BYTES) + body
    write_bytes(path, content + hashlib.sha256(content).digest())


def is_model_file(path: Path) -> bool:
    """Whether it begins as a model does, of any format."""
    with path.open("rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC


def read_container(path: Path) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    content, text_bytes = _read_checked(path)
    offset = _HEADER.size + text_bytes
    described = _unpacked(content[_HEADER.size : offset])
    arrays = {}
    for name, kind, shape in described["arrays"]:
        if not all(isinstance(size, int) and size >= 0 for size in shape):
            raise ValueError(f'the shape of "{name}"')
        arrays[name] = np.frombuffer(content, _TYPES[kind], math.prod(shape), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return described["settings"], arrays


def _unpacked(packed: bytes) -> Any:
    most = min((1 << 24) + _MOST_PACKED * len(packed), _LARGEST_JSON)
    unpacker = zlib.decompressobj()
    text = unpacker.decompress(packed, most).decode()
    if not unpacker.eof:
        raise ValueError("the settings do not end")
    described = json.loads(text)
    if _SURROGATE.search(text):
        json.dumps(described, ensure_ascii=False).encode()  # refuses half a pair, which no output could hold
    return described


def _read_checked(path: Path) -> tuple[bytes, int]:
    try:
        with path.open("rb") as file:
            header = file.read(_HEADER.size)
            if not header or not _MAGIC.startswith(header[: len(_MAGIC)]):
                raise InputError("this is not a pyasr model. Give a file that `train` or `port` wrote.", path)
            if (stored := path.stat().st_size) > limits.MODEL_BYTES:
                raise InputError(
                    f"the model has {stored:,} bytes, and the limit is {limits.MODEL_BYTES:,}. "
                    "Copy it again, or train with fewer --gaussians.",
                    path,
                )
            content = header + file.read()
    except OSError as error:
        raise InputError(
            f"cannot read the model: {error.strerror}. Give a file that `train` or `port` wrote.", path
        ) from None
    if len(header) < _HEADER.size:
        raise InputError(f"the model is cut short: it has only {len(header)} bytes. Copy it again.", path)
    _, version, text_bytes, size = _HEADER.unpack(header)
    is_sound = hashlib.sha256(content[:-_CHECKSUM_BYTES]).digest() == content[-_CHECKSUM_BYTES:]
    if version > FORMAT_VERSION:  # it may keep its size and checksum in another way
        doubt = "" if is_sound else " If this is the newest, the model is damaged: copy it again."
        raise InputError(
            f"the model has format {version}, and this pyasr reads up to {FORMAT_VERSION}: upgrade it.{doubt}", path
        )
    if len(content) < size:
        raise InputError(f"the model is cut short: it has {len(content)} of {size} bytes. Copy it again.", path)
    if not is_sound:
        raise InputError("the model is damaged: its checksum does not match. Copy or make it again.", path)
    return content, text_bytes
