"""The published weights, a block at a time. Each is kept in a file of its own, with its matrices rounded to bytes."""

import hashlib
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.files import atomic_path
from pyasr._base.progress import check_cancelled, track, unreported
from pyasr._base.record import locked
from pyasr._features import hub
from pyasr._features.differences import Change

NAME = "w2v-bert-2.0"
REPOSITORY, REVISION = f"facebook/{NAME}", "da985ba0987f70aaeb84a80f2851cfac8c697a7b"
WIDTH = 1024
# How the hash of each block's file begins.
_PINS = (
    "86730e879b0c92c6 a17fa4fe17b3f5d9 db140bd9ed241c1f 24b924d2cea29ae6 aedbf14f06e0de2d c77ffd8dc8e1cdd1 "
    "835488cfee933a06 6c691ffbd03b0083 41d77d0d3067cc78 ed75937adf7a85e4 a77e053396acdc23 311f824e05144870 "
    "f028c985424082a4 a6e0fbc861371916 4f0b83139a8dc83c 367af3a96ff5d161 9b4160e29ce94e81 0d0643be931b399e "
    "c78f6ff8141fbb07 3d801a4f72a22796 44da9658f4f39cb0 0fe3c706787f4ff1 84a85380abac08af 44a1ba965de3637b "
)
PINS = _PINS.split()
BLOCKS = len(PINS)
PUBLISHED_MEGABYTES, KEPT_MEGABYTES = 97, 26  # of a block
RUN = 64  # weights that share a scale
_SCALES = ".scales"
_REMEDY = f"Give --weights a folder that `pyasr download -o FOLDER` filled, or one with {hub.FILE} of {REPOSITORY}."


def file_name(block: int) -> str:
    return f"block-{block}.safetensors"


@dataclass(frozen=True)
class Blocks:
    """Where they are: in a folder of their own files, or in the published file."""

    place: Path

    @staticmethod
    def find(count: int, folder: Path | None) -> "Blocks":
        """With no folder, those that are missing are downloaded."""
        if folder is None:
            return Blocks(_from_hub(count))
        folder = folder / NAME if (folder / NAME).is_dir() else folder  # one folder may serve several encoders
        is_published = (folder / hub.FILE).is_file() and not (folder / file_name(count)).is_file()
        return Blocks(folder / hub.FILE if is_published else folder)

    @staticmethod
    def are_here(count: int, folder: Path | None) -> bool:
        """With no download."""
        if folder is None:
            return not _missing(count) or hub.cached_whole(REPOSITORY, REVISION) is not None
        place = Blocks.find(count, folder).place
        return _has_block(place, count) if place.is_file() else (place / file_name(count)).is_file()

    def content(self, block: int) -> bytes:
        """Of the block's own file."""
        check_cancelled()
        if self.place.is_file():
            return _rounded_from(self.place, block)
        try:
            return (self.place / file_name(block)).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read it ({error.strerror}). {_REMEDY}", self.place / file_name(block)) from None

    def checked(self, block: int) -> tuple[bytes, str]:
        """With its hash."""
        content = self.content(block)
        if not (found := hashlib.sha256(content).hexdigest()).startswith(PINS[block - 1]):
            is_ours = self.place == hub.assets_folder(NAME)
            remedy = "Delete it, and it will be downloaded again." if is_ours else _REMEDY
            path = self.place if self.place.is_file() else self.place / file_name(block)
            raise InputError(f"this is damaged, or is not {REPOSITORY}. {remedy}", path)
        return content, found


def shapes(block: int) -> dict[str, tuple[int, ...]]:
    """Of its published tensors."""
    norms = ("ffn1_", "ffn2_", "self_attn_", "final_", "conv_module.", "conv_module.depthwise_")
    with_bias: dict[str, tuple[int, ...]] = {
        **{f"{name}layer_norm": (WIDTH,) for name in norms},
        **{f"ffn{number}.intermediate_dense": (4 * WIDTH, WIDTH) for number in (1, 2)},
        **{f"ffn{number}.output_dense": (WIDTH, 4 * WIDTH) for number in (1, 2)},
        **{f"self_attn.linear_{part}": (WIDTH, WIDTH) for part in ("q", "k", "v", "out")},
    }
    weights = with_bias | {
        "self_attn.distance_embedding": (73, 64),
        "conv_module.pointwise_conv1": (2 * WIDTH, WIDTH, 1),
        "conv_module.depthwise_conv": (WIDTH, 1, 31),
        "conv_module.pointwise_conv2": (WIDTH, WIDTH, 1),
    }
    return {f"encoder.layers.{block - 1}.{name}.weight": shape for name, shape in weights.items()} | {
        f"encoder.layers.{block - 1}.{name}.bias": shape[:1] for name, shape in with_bias.items()
    }


def tensors_of(content: bytes) -> dict[str, np.ndarray]:
    """In floats, under their published names."""
    from safetensors.numpy import load

    stored = load(content)
    return {
        name: tensor if tensor.dtype == np.float32 else _scaled(tensor, stored[name + _SCALES])
        for name, tensor in stored.items()
        if not name.endswith(_SCALES)
    }


def _scaled(steps: np.ndarray, scales: np.ndarray) -> np.ndarray:
    return (steps.reshape(-1, RUN) * scales[:, None]).reshape(steps.shape)


def rounded(tensors: Mapping[str, np.ndarray]) -> bytes:
    """The same bytes on every machine, as models record their hash."""
    stored = dict(tensors)
    for name, tensor in tensors.items():
        if tensor.ndim > 1 and tensor.shape[0] % RUN == tensor.shape[1] % RUN == 0:
            steps, stored[name + _SCALES] = Change.nearest(tensor.reshape(-1, RUN))
            stored[name] = steps.reshape(tensor.shape)
    header, size = {}, 0
    for name, tensor in sorted(stored.items()):
        kind, offsets = "I8" if tensor.dtype == np.int8 else "F32", [size, size := size + tensor.nbytes]
        header[name] = {"dtype": kind, "shape": tensor.shape, "data_offsets": offsets}
    return b"".join([hub.file_head(header), *(stored[name].tobytes() for name in header)])


def _is_of(block: int, name: str) -> bool:
    return name.startswith(f"encoder.layers.{block - 1}.") or (block == 1 and name.startswith("feature_projection."))


def _has_block(path: Path, block: int) -> bool:
    """The published files of all encoders have one name."""
    from safetensors import SafetensorError, safe_open

    with suppress(OSError, SafetensorError), safe_open(path, "numpy") as file:
        return shapes(block).keys() <= set(file.keys())
    return False


def _rounded_from(path: Path, block: int) -> bytes:
    from safetensors import SafetensorError, safe_open

    try:
        with safe_open(path, "numpy") as file:
            names = [name for name in file.keys() if _is_of(block, name)]  # noqa: SIM118
            return rounded({name: file.get_tensor(name).astype(np.float32, copy=False) for name in names})
    except (OSError, SafetensorError, TypeError) as error:
        raise InputError(f"cannot read the weights ({error}). {_REMEDY}", path) from None


def _missing(count: int) -> list[int]:
    return [block for block in range(1, count + 1) if not (hub.assets_folder(NAME) / file_name(block)).is_file()]


def _from_hub(count: int) -> Path:
    folder = hub.assets_folder(NAME)
    if not _missing(count):
        return folder
    with hub.downloading(REPOSITORY, is_here=Blocks.are_here(count, None)):
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            missing, whole = _missing(count), hub.cached_whole(REPOSITORY, REVISION)  # another run may have been first
            if missing and whole is None:
                logging.getLogger(__name__).warning(
                    "downloading %d MB of %s from the Hugging Face hub, once; %d MB of it are kept. "
                    "The smaller choice is --model seed-whisper, which needs 57 MB and makes more errors.",
                    *(PUBLISHED_MEGABYTES * len(missing), REPOSITORY, KEPT_MEGABYTES * len(missing)),
                )
            for block in track(missing, "downloading", len(missing)):
                with unreported():
                    whole = _keep(block, whole, folder / file_name(block))
    return folder


def _keep(block: int, whole: Path | None, path: Path) -> Path | None:
    """Returns the whole published file, if there is one by now."""
    part = path.with_suffix(".unfinished")
    if whole is None:
        try:
            hub.fetch_tensors(hub.reader_of(REPOSITORY, REVISION), partial(_is_of, block), part)
        except hub.NoRangesError:
            whole = hub.download_whole(REPOSITORY, REVISION, PUBLISHED_MEGABYTES * BLOCKS)
    content = b""
    with suppress(InputError):
        content = _rounded_from(whole or part, block)
    part.unlink(missing_ok=True)
    if not hashlib.sha256(content).hexdigest().startswith(PINS[block - 1]):
        hub.discard(whole or part)
        raise InputError(f"what was downloaded is not {REPOSITORY}, and is not kept. Try again, or on another network.")
    with atomic_path(path) as draft:
        draft.write_bytes(content)
    return whole
