"""Whisper's weights, from the Hugging Face hub or from a folder."""

import hashlib
import logging
import math
import re
import threading
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.files import move
from pyasr._base.record import locked
from pyasr._core import encoders
from pyasr._features import hub
from pyasr._features.differences import Differences
from pyasr._features.hub import FILE
from pyasr._features.whisper.pins import PINS

POSITIONS = 1500
_NEEDED = re.compile(r"(?:model\.)?encoder\.((?:conv[12]|embed_positions|layers\.(\d+))\..+)")
_loading = threading.Lock()
_log = logging.getLogger(__name__)


class Size(NamedTuple):
    width: int
    blocks: int
    usual_block: int  # whisper-base makes more errors after the blocks on either side of its own
    megabytes: int  # of the file, which holds the decoder too
    bands: int = 80


SIZES = {
    "whisper-base": Size(512, 6, 4, 290),
    "whisper-tiny": Size(384, 4, 3, 151),
    "whisper-small": Size(768, 12, 8, 967),
    "whisper-medium": Size(1024, 24, 14, 3056),
    "whisper-large-v2": Size(1280, 32, 19, 6174),
    "whisper-large-v3": Size(1280, 32, 19, 3087, bands=128),
    "whisper-large-v3-turbo": Size(1280, 32, 19, 1618, bands=128),
}


class Weights(NamedTuple):
    encoder: encoders.Whisper
    sha256: str  # of the published tensors in use
    path: Path


class Published(NamedTuple):
    tensors: dict[str, np.ndarray]
    sha256: str
    path: Path


def load_weights(name: str, blocks: int, folder: Path | None, differences: Differences | None = None) -> Weights:
    """Safe in several threads, of which one does the work."""
    with _loading:
        return _load(name, blocks, folder, differences)


@lru_cache(maxsize=4)  # a run may use the bundled model's encoder, and another both untuned and tuned
def _load(name: str, blocks: int, folder: Path | None, differences: Differences | None) -> Weights:
    tensors, sha256, path = read_published(name, blocks, folder)
    tensors = tensors if differences is None else differences.added_to(tensors)
    return Weights(encoders.Whisper(tensors, blocks, name), sha256, path)


def read_published(name: str, blocks: int, folder: Path | None) -> Published:
    if folder is None:
        return _from_hub(name, blocks)
    folder = folder / name if (folder / name).is_dir() else folder  # one folder may serve several encoders
    return _published(folder if folder.is_file() else folder / FILE, name, blocks)


def _published(path: Path, name: str, blocks: int) -> Published:
    tensors, digest = _read(path, name, blocks), hashlib.sha256()
    for key in sorted(tensors):  # Whisper was released in half precision, so a copy in either gives one hash
        digest.update(key.encode() + tensors[key].astype("<f2").tobytes())
    return Published(tensors, digest.hexdigest(), path)


def write_tensors(tensors: dict[str, np.ndarray], path: Path) -> None:
    """A file for --weights."""
    from safetensors.numpy import save

    path.write_bytes(save({f"encoder.{key}": tensor.astype("<f2") for key, tensor in tensors.items()}))


def tensor_shapes(name: str, blocks: int) -> dict[str, tuple[int, ...]]:
    width = SIZES[name].width
    block = {
        **{f"self_attn.{part}_proj": (width, width) for part in ("q", "k", "v", "out")},
        "self_attn_layer_norm": (width,),
        "final_layer_norm": (width,),
        "fc1": (4 * width, width),
        "fc2": (width, 4 * width),
    }
    layers: dict[str, tuple[int, ...]] = {"conv1": (width, SIZES[name].bands, 3), "conv2": (width, width, 3)}
    layers |= {f"layers.{number}.{part}": shape for number in range(blocks) for part, shape in block.items()}
    return {
        "embed_positions.weight": (POSITIONS, width),
        **{f"{layer}.weight": shape for layer, shape in layers.items()},
        **{f"{layer}.bias": shape[:1] for layer, shape in layers.items() if not layer.endswith("k_proj")},
    }


def _read(path: Path, name: str, blocks: int) -> dict[str, np.ndarray]:
    from safetensors import SafetensorError, safe_open

    remedy = f"Give --weights a folder with {FILE} of openai/{name}."
    try:
        with safe_open(path, "numpy") as file:
            needed = {own: key for key in file.keys() if (own := _own_name(key, blocks))}  # noqa: SIM118
            tensors = {own: file.get_tensor(key).astype(np.float32, copy=False) for own, key in needed.items()}
    except FileNotFoundError:
        raise InputError(f"there is no such file. {remedy}", path) from None
    except (OSError, SafetensorError, TypeError) as error:
        raise InputError(f"cannot read the weights ({error}). {remedy}", path) from None
    if {key: tensor.shape for key, tensor in tensors.items()} != tensor_shapes(name, blocks):
        raise InputError(f"these are the weights of another network. {remedy}", path)
    return tensors


def _own_name(key: str, blocks: int) -> str | None:
    """A tensor's name within the encoder, if so many blocks need it."""
    found = _NEEDED.fullmatch(key)
    return found[1] if found and int(found[2] or 0) < blocks else None


def _from_hub(name: str, blocks: int) -> Published:
    """The whole file if the hub's cache has it, or else pyasr's own part of it. A wrong one is deleted."""
    repository, revision = f"openai/{name}", PINS[name].revision if name in PINS else "main"
    parts = [hub.assets_folder(name) / f"{count}-blocks.safetensors" for count in range(blocks, SIZES[name].blocks + 1)]
    for path in filter(None, [hub.cached_whole(repository, revision), *filter(Path.is_file, parts)]):
        with suppress(InputError):
            return _verified(path, name, blocks)
        _log.warning("%s was damaged, and has been deleted.", path)
    with hub.downloading(repository):
        try:
            return _fetched(hub.reader_of(repository, revision), name, blocks, parts[0])
        except hub.NoRangesError:
            return _verified(hub.download_whole(repository, revision, SIZES[name].megabytes), name, blocks)


def _fetched(read: hub.Read, name: str, blocks: int, path: Path) -> Published:
    path.parent.mkdir(parents=True, exist_ok=True)
    with locked(path.parent):
        if path.is_file():  # another run has fetched it meanwhile
            return _verified(path, name, blocks)
        megabytes = 4 * sum(map(math.prod, tensor_shapes(name, blocks).values())) / 1e6
        _log.warning("downloading up to %.0f MB of openai/%s from the Hugging Face hub, once.", megabytes, name)
        hub.fetch_tensors(read, partial(_own_name, blocks=blocks), unfinished := path.with_suffix(".unfinished"))
        published = _verified(unfinished, name, blocks)
        move(unfinished, path)
    return published._replace(path=path)


def _verified(path: Path, name: str, blocks: int) -> Published:
    with suppress(InputError):
        published = _published(path, name, blocks)
        if name not in PINS or published.sha256.startswith(PINS[name].hashes.split()[blocks - 1]):
            return published
    hub.discard(path)
    raise InputError(f"what was downloaded is not openai/{name}, and is not kept. Try again, or on another network.")
