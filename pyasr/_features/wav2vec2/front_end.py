"""The encoder as a front end, for audio of any length."""

import math
import shutil
import threading
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pyasr._base.errors import InputError
from pyasr._features.differences import Differences, differences_setting
from pyasr._features.encoder import Fetched, Pretrained
from pyasr._features.extra import require_extra
from pyasr._features.wav2vec2.files import Files, is_folder
from pyasr._features.windows import windows

if TYPE_CHECKING:
    from pyasr._features.tunable.encoder import TunableEncoder
    from pyasr._features.wav2vec2.network import Network

_USUAL_DEPTH = 0.6  # later blocks serve the task that the encoder was trained on
_RATES = range(4000, 192001)
_loading = threading.Lock()


@dataclass(frozen=True)
class Wav2Vec2(Pretrained):
    """Only computing the states needs PyTorch."""

    source: str  # a name on the hub, or an absolute folder
    block: int
    sha256: str  # of the layout and the published weights
    dim: int
    step: int  # samples from frame to frame
    rate: int
    folder: Path | None = field(default=None, compare=False)  # in the source's place
    differences: Differences | None = None

    name = "wav2vec2-family"
    energy_column = None
    tuning_modules = ("torch", "transformers")

    @staticmethod
    def count_blocks(source: str, folder: Path | None) -> int:
        _require(source)
        from pyasr._features.wav2vec2.network import count_blocks

        return count_blocks(Files.of(_recorded(source), folder))

    @staticmethod
    def named(source: str, block: int | None, folder: Path | None) -> "Wav2Vec2":
        block = block or round(_USUAL_DEPTH * Wav2Vec2.count_blocks(source, folder))
        source = _recorded(source)
        files = Files.of(source, folder)
        network = _shared(files, block, None)
        rate = files.preprocessing().get("sampling_rate", 16000)
        if type(rate) is not int or rate not in _RATES:
            raise InputError(f"sampling_rate in preprocessor_config.json cannot be {rate!r}. Correct it.", files.place)
        return Wav2Vec2(source, block, network.sha256, network.dim, network.step, rate, folder)

    def __post_init__(self) -> None:
        if not all(type(number) is int and number > 0 for number in (self.block, self.dim, self.step, self.rate)):
            raise ValueError("the block, the dimension, the step and the rate must be whole numbers above 0")
        if self.rate not in _RATES or not (isinstance(self.source, str) and isinstance(self.sha256, str)):
            raise ValueError("the rate, the source or the hash is of the wrong kind")

    @property
    def frame_shift(self) -> float:
        return self.step / self.rate

    def settings(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("source", "block", "sha256", "dim", "step", "rate")}
        return own | differences_setting(self.differences)

    @property
    def weights_name(self) -> str:
        return Path(self.source).name

    def fetch(self) -> Fetched:
        paths = Files.of(self.source, None).paths()
        return Fetched(paths[0].parent, {path.name: partial(shutil.copyfile, path) for path in paths})

    def tunable(self) -> "TunableEncoder":
        from pyasr._features.tunable.wav2vec2 import TunableWav2Vec2

        return TunableWav2Vec2(self)

    def published(self) -> dict[str, np.ndarray]:
        return {name: tensor.numpy() for name, tensor in self._network(None).state_dict().items()}

    def own_network(self) -> "Network":
        """One that may be changed."""
        with _loading:
            return self._checked(_new(Files.of(self.source, self.folder), self.block, self.differences))

    def compute(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        frames = np.zeros((math.ceil(len(samples) / self.step), self.dim), np.float32)
        for first, end, fade in windows(len(frames)):
            frames[first:end] += fade * self._network(self.differences).frames(samples, first, end)
        return frames

    def _network(self, differences: Differences | None) -> "Network":
        return self._checked(_shared(Files.of(self.source, self.folder), self.block, differences))

    def _checked(self, network: "Network") -> "Network":
        if (network.sha256, network.dim, network.step) != (self.sha256, self.dim, self.step):
            raise InputError(
                "these are not the weights that the model was trained with. "
                f"Give --weights a folder with those of {self.source}, unchanged.",
                self.folder or self.source,
            )
        return network


def _recorded(source: str) -> str:
    """A folder comes before a name on the hub."""
    return str(Path(source).expanduser().resolve()) if is_folder(source) else source


def _require(source: str | Path) -> None:
    require_extra(f'the encoder "{source}"', "torch", "transformers")


def _shared(files: Files, block: int, differences: Differences | None) -> "Network":
    with _loading:
        return _cached(files, block, differences)


def _new(files: Files, block: int, differences: Differences | None) -> "Network":
    _require(files.place)
    from pyasr._features.wav2vec2.network import Network

    network = Network(files, block)
    if differences is not None:
        network.add(differences)
    return network


_cached = lru_cache(maxsize=2)(_new)  # untuned and tuned
