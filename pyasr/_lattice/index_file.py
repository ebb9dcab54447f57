"""The index on disk. It has a part for each set of letters, as recordings may be decoded by different models."""

import io
import json
import math
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pyasr._base.errors import InputError
from pyasr._lattice.bins import Bins
from pyasr._lattice.index import DAMAGED, Index
from pyasr._writing.file import from_json, to_json

INDEX = "index.npz"
FORMAT = 2  # a file of one part is of format 1, which has no others
# Each array's kind of number, and its columns if it has any.
_ARRAYS = {
    **{"table": ("u1", 3), "times": ("f4", 2), "symbols": ("u2",), "chances": ("u1",)},
    **{"starts": ("i8", 2), "word_times": ("f4", 2), "word_texts": ("i4", 2), "texts": ("u1",), "text_starts": ("i8",)},
}


def save_index(parts: Sequence[Index], path: Path) -> None:
    """Parts that are alike become one."""
    alike: dict[str, list[Index]] = {}
    for each in filter(len, parts):
        alike.setdefault(json.dumps([each.letters, to_json(each.writing), each.is_checked]), []).append(each)
    parts = [own[0] if len(own) == 1 else Index.joined(own) for own in alike.values()] or parts[:1]
    arrays: dict[str, Any] = {}
    for number, each in enumerate(parts):
        settings = {"format": 1, "letters": each.letters, "writing": to_json(each.writing)}
        settings |= {"format": FORMAT, "parts": len(parts)} if len(parts) > 1 else {}
        settings |= {"checked": True} if each.is_checked else {}
        own = {"settings": np.frombuffer(json.dumps(settings).encode(), np.uint8), **each.bins._asdict(), **vars(each)}
        arrays |= {_prefix(number) + name: own[name] for name in ("settings", *_ARRAYS)}
    with path.open("wb") as file:
        np.savez(file, **arrays)


def load_index(path: Path) -> list[Index]:
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                settings = json.loads(_array(archive, "settings").tobytes())
                if settings["format"] > FORMAT:
                    raise InputError("a newer pyasr wrote this index: upgrade.", path)
                return [_part(archive, _prefix(number), path) for number in range(max(settings.get("parts", 1), 1))]
        except InputError:
            raise
        except Exception:  # zipfile and NumPy answer damage with many kinds
            raise InputError(DAMAGED, path) from None


def _prefix(part: int) -> str:
    return f"{part}/" if part else ""


def _array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    """All of it is read before any is believed, so that its checksum counts."""
    if (member := archive.getinfo(f"{name}.npy")).compress_type != zipfile.ZIP_STORED:
        raise ValueError
    stream = io.BytesIO(content := archive.read(member))
    np.lib.format.read_magic(stream)
    shape, is_by_column, kind = np.lib.format.read_array_header_1_0(stream)
    return np.frombuffer(content, kind, math.prod(shape), stream.tell()).reshape(
        shape, order="F" if is_by_column else "C"
    )


def _part(archive: zipfile.ZipFile, prefix: str, path: Path) -> Index:
    settings = json.loads(_array(archive, f"{prefix}settings").tobytes())
    arrays = {name: _array(archive, prefix + name) for name in _ARRAYS}
    for name, (kind, *columns) in _ARRAYS.items():
        if arrays[name].dtype != kind or arrays[name].ndim != 1 + len(columns) or [*arrays[name].shape[1:]] != columns:
            raise ValueError
    bins = Bins(*(arrays.pop(name) for name in Bins._fields))
    index = Index(
        list(map(str, settings["letters"])),
        from_json(settings["writing"]),
        bins,
        **arrays,
        path=path,
        is_checked=settings.get("checked") is True,
    )
    if not _is_sound(index):
        raise ValueError
    return index


def _is_sound(index: Index) -> bool:
    bins, texts = index.bins, index.word_texts
    return bool(
        index.starts[[0, -1]].tolist() == [[0, 0], [len(bins.table), len(texts)]]
        and (np.diff(index.starts, axis=0) >= [1, 0]).all()
        and not bins.table[index.starts[1:, 0] - 1, 0].any()
        and (len(bins.times), len(index.word_times)) == (len(bins.table), len(texts))
        and len(bins.symbols) == len(bins.chances) == bins.table[:, 0].sum(dtype=np.int64)
        and bins.symbols.max(initial=0) <= len(index.letters)
        and all(abs(each).max(initial=0) < 1e9 for each in (bins.times, index.word_times))
        and index.text_starts[[0, -1]].tolist() == [0, len(index.texts)]
        and (np.diff(index.text_starts) > 0).all()
        and len(index)
        <= texts.min(initial=len(index))
        <= texts.max(initial=len(index))
        < len(index.text_starts) - bool(texts.size)
    )
