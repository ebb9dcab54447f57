"""Checkpoints, from which an interrupted `train` or `port` goes on."""

import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._base.files import atomic_path, cache_folder, remove_abandoned, write_text
from pyasr._execution.remote import installation
from pyasr._library.digest import digest
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import SavedModel
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.curves import recording

_log = logging.getLogger(__name__)

KEPT_SECONDS = 14 * 24 * 3600
KEPT_BYTES = 2e9


class Stages:
    """A stage is a pure function that gives a model, so its result is kept under a hash of its arguments and code."""

    def __init__(self) -> None:
        self._folder = cache_folder() / "checkpoints"
        self._paths: list[Path] = []
        self.curves: dict[str, list[float]] = {}  # by stage: the log-likelihood of a frame in each round
        core = Path(_core.__file__).stat()
        self._code = (installation(), core.st_size, core.st_mtime_ns)

    def run(self, name: str, stage: Callable[..., AcousticModel], speech: Sharded, *arguments: Any) -> AcousticModel:
        """The arguments are plain values, arrays, and dataclasses and collections of them."""
        key = digest((self._code, name, speech, arguments))
        path = self._folder / f"{key}.model"
        self._paths.append(path)
        with suppress(InputError):  # missing or damaged
            model = SavedModel.load(path).acoustic
            _log.warning('an earlier run finished the stage "%s": going on from there.', name)
            with suppress(OSError, ValueError):  # the model is worth having without its curve
                self.curves[name] = json.loads(_curve_of(path).read_bytes())
            return model
        self._trim()
        with recording() as self.curves[name]:
            model = stage(speech, *arguments)
        return self._keep(model, self.curves[name], path)

    def discard(self) -> None:
        """Call it once the output is written."""
        for path in self._paths:
            with suppress(OSError):
                _remove(path)

    def _keep(self, model: AcousticModel, curve: list[float], path: Path) -> AcousticModel:
        """Returns the model as the file holds it, so that a run goes on from the same bytes, interrupted or not."""
        try:
            with atomic_path(path) as partial:
                SavedModel(model, {}).save(partial)
                model = SavedModel.load(partial).acoustic
            write_text(_curve_of(path), json.dumps(curve))
            return model
        except OSError as error:
            raise InputError(
                f"cannot write a checkpoint: {error.strerror}. Make room, or set XDG_CACHE_HOME to another folder.",
                self._folder,
            ) from None

    def _trim(self) -> None:
        """Delete the checkpoints of runs that nobody came back to."""
        remove_abandoned(self._folder)
        room = KEPT_BYTES
        with suppress(OSError):  # another run may be trimming too
            others = {path: path.stat() for path in self._folder.glob("*.model") if path not in self._paths}
            for path, status in sorted(others.items(), key=lambda file: -file[1].st_mtime):
                room -= status.st_size
                if room < 0 or time.time() - status.st_mtime > KEPT_SECONDS:
                    _remove(path)


def _curve_of(checkpoint: Path) -> Path:
    return checkpoint.with_suffix(".json")


def _remove(checkpoint: Path) -> None:
    _curve_of(checkpoint).unlink(missing_ok=True)
    checkpoint.unlink()
