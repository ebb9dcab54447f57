"""Whisper's weights, from the Hugging Face hub or from a folder."""

import hashlib
import logging
import re
import threading
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pyasr._base.errors import InputError
from pyasr._features.differences import Differences
from pyasr._features.whisper.encoder import Encoder

FILE = "model.safetensors"
POSITIONS = 1500
_NEEDED = re.compile(r"(?:model\.)?encoder\.((?:conv[12]|embed_positions|layers\.(\d+))\..+)")
_loading = threading.Lock()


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
    encoder: Encoder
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
    return Weights(Encoder(tensors if differences is None else differences.added_to(tensors), blocks), sha256, path)


def read_published(name: str, blocks: int, folder: Path | None) -> Published:
    if folder is not None and (folder / name).is_dir():  # one folder may serve several encoders
        folder = folder / name
    path = _from_hub(name) if folder is None else folder if folder.is_file() else folder / FILE
    tensors = _read(path, name, blocks)
    digest = hashlib.sha256()
    for key in sorted(tensors):  # Whisper was released in half precision, so a copy in either gives one hash
        digest.update(key.encode() + tensors[key].astype("<f2").tobytes())
    return Published(tensors, digest.hexdigest(), path)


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
            needed = [found for found in map(_NEEDED.fullmatch, file.keys()) if found and int(found[2] or 0) < blocks]
            tensors = {found[1]: file.get_tensor(found[0]).astype(np.float32, copy=False) for found in needed}
    except FileNotFoundError:
        raise InputError(f"there is no such file. {remedy}", path) from None
    except (OSError, SafetensorError, TypeError) as error:
        raise InputError(f"cannot read the weights ({error}). {remedy}", path) from None
    if {key: tensor.shape for key, tensor in tensors.items()} != tensor_shapes(name, blocks):
        raise InputError(f"these are the weights of another network. {remedy}", path)
    return tensors


def _from_hub(name: str) -> Path:
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    repository = f"openai/{name}"
    if isinstance(cached := try_to_load_from_cache(repository, FILE), str):
        return Path(cached)
    logging.getLogger(__name__).warning(
        "downloading %s (%d MB) from the Hugging Face hub, once, into its cache.", repository, SIZES[name].megabytes
    )
    try:
        return Path(hf_hub_download(repository, FILE))
    except Exception as error:  # the hub's own, or those of whichever HTTP library its version uses
        raise InputError(
            f"cannot download {repository} ({type(error).__name__}). With no network, copy its {FILE} into a folder "
            "and pass --weights FOLDER, or use MFCCs: --model seed-mfcc, or for train --front-end mfcc."
        ) from None
