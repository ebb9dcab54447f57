"""An encoder's files as transformers saves them, on the hub or in a folder. Nothing in them is ever run."""

import json
import logging
import pickle
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError

CONFIG = "config.json"
_INDEX = ".index.json"
_WEIGHTS = [name + end for name in ("model.safetensors", "pytorch_model.bin") for end in ("", _INDEX)]
_PREPROCESSING = "preprocessor_config.json"
_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*", re.ASCII)
_REMEDY = f"The folder needs the encoder's {CONFIG}, and its model.safetensors or pytorch_model.bin."


def is_source(name: str) -> bool:
    """Whether it names a folder or a model of the hub."""
    return Path(name).name != name or (bool(name) and is_folder(name))


def is_folder(name: str) -> bool:
    try:
        return Path(name).expanduser().is_dir()
    except (OSError, RuntimeError):  # too long a name, or the home of nobody
        return False


@dataclass(frozen=True)
class Files:
    place: str | Path  # a name on the hub, or a folder

    @staticmethod
    def of(source: str, folder: Path | None) -> "Files":
        """`folder` takes the place of the source. It may serve several encoders, each from a folder of its name."""
        if folder is not None:
            own = folder / Path(source).name
            return Files(own if is_folder(str(own)) else folder.parent if folder.is_file() else folder)
        if _HUB_NAME.fullmatch(source):
            return Files(source)
        if not is_folder(source):
            raise InputError("there is no such folder. If the encoder has moved, pass --weights FOLDER.", source)
        return Files(Path(source))

    def config(self) -> dict[str, Any]:
        return _read_json(self._needed(CONFIG))

    def preprocessing(self) -> dict[str, Any]:
        path = self._first(_PREPROCESSING, is_optional=True)
        return {} if path is None else _read_json(path)

    def tensors(self, wanted: Collection[str]) -> dict[str, Any]:
        """Those of the wanted that are there, in single precision."""
        paths = [self._needed(*_WEIGHTS)]
        if parts := _parts(paths[0]):
            paths = [self._needed(name) for name in sorted({parts[key] for key in parts if _own_name(key) in wanted})]
        return {name: tensor for path in paths for name, tensor in _read_tensors(path, wanted)}

    def paths(self) -> list[Path]:
        """All that a copy needs."""
        weights, preprocessing = self._needed(*_WEIGHTS), self._first(_PREPROCESSING, is_optional=True)
        parts = map(self._needed, sorted(set(_parts(weights).values())))
        return [self._needed(CONFIG), weights, *parts, *filter(None, [preprocessing])]

    def _needed(self, *names: str) -> Path:
        if (path := self._first(*names)) is None:
            raise InputError(f"there is no {names[0]}. {_REMEDY}", self.place)
        return path

    def _first(self, *names: str, is_optional: bool = False) -> Path | None:
        if isinstance(self.place, Path):
            return next((self.place / name for name in names if (self.place / name).is_file()), None)
        return _from_hub(self.place, names, is_optional)


def _parts(weights: Path) -> dict[str, str]:
    """The file of each tensor, if `weights` only lists them."""
    if not weights.name.endswith(_INDEX):
        return {}
    parts = _read_json(weights).get("weight_map")
    if not (isinstance(parts, dict) and parts and all(_is_file_name(name) for name in parts.values())):
        raise InputError("this does not list the files of the weights. Copy it again.", weights)
    return parts


def _from_hub(repository: str, names: tuple[str, ...], is_optional: bool) -> Path | None:
    from huggingface_hub import hf_hub_download, try_to_load_from_cache
    from huggingface_hub.utils import EntryNotFoundError, LocalEntryNotFoundError

    try:
        cached = {name: try_to_load_from_cache(repository, name) for name in names}
        if found := next((path for path in cached.values() if isinstance(path, str)), None):
            return Path(found)
        if not names[0].endswith(".json"):
            logging.getLogger(__name__).warning(
                "downloading %s from the Hugging Face hub, once, into its cache.", repository
            )
        for name in (name for name in names if cached[name] is None):  # the cache knows the others to be absent
            try:
                return Path(hf_hub_download(repository, name))
            except LocalEntryNotFoundError:  # no network
                raise
            except EntryNotFoundError:
                continue
    except Exception as error:  # the hub's own, or those of whichever HTTP library its version uses
        if not is_optional:
            raise InputError(
                f'there is no folder "{repository}", and it cannot be downloaded from the Hugging Face hub '
                f"({type(error).__name__}). Check the name, or with no network pass --weights FOLDER. {_REMEDY}"
            ) from None
    return None


def _read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"cannot read it ({error}). Copy it again.", path, getattr(error, "lineno", None)) from None
    if not isinstance(content, dict):
        raise InputError("this is not a table of settings. Copy it again.", path)
    return content


def _is_file_name(name: object) -> bool:
    return isinstance(name, str) and re.fullmatch(r"\w[\w.-]{0,200}", name) is not None


def _own_name(key: str) -> str:
    """The same whatever head the model has, and whichever PyTorch saved it."""
    key = re.sub(r"^(wav2vec2|hubert)\.", "", key)
    return key.replace(".weight_g", ".parametrizations.weight.original0").replace(
        ".weight_v", ".parametrizations.weight.original1"
    )


def _read_tensors(path: Path, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
    import torch
    from safetensors.torch import load_file

    try:
        stored = load_file(path) if path.suffix == ".safetensors" else torch.load(path, "cpu", weights_only=True)
        for key, tensor in stored.items():
            if _own_name(key) in wanted:  # copied, since it may be a mapping of a file that changes
                yield _own_name(key), tensor.detach().to(torch.float32, copy=True).contiguous()
    except pickle.UnpicklingError:  # its own message advises the unsafe way
        raise InputError("this is damaged, or holds more than weights. Use a model.safetensors.", path) from None
    except Exception as error:  # a damaged file gives errors of many kinds
        raise InputError(f"cannot read the weights ({type(error).__name__}). Copy them again.", path) from None
