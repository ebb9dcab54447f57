"""A small network beside the Gaussians. It scores phones' states without context, tones, and the edges of words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pyasr._core import neural
from pyasr._features import FrontEnd, front_end_arrays, front_end_from
from pyasr._features.pitch import PITCH_FEATURES
from pyasr._model.compiled import Compiled
from pyasr._model.layers import USUAL_DILATIONS
from pyasr._model.questions import STATES

STRIDE = neural.STRIDE  # the model's frames in one of the network's
EDGES = 2  # a phone may start a word, and may end one
NO_TONE = -1
_ARRAYS = ("centre", "scales", "sounds", "tones", "tone_shares")
_FORMAT_4_DILATIONS = (1, 2, 3)  # it records none


class Mixing(NamedTuple):
    """What each part counts for in a leaf's score. The network's are multiplied by the Gaussians' scale."""

    gaussians: float = 0.5
    sounds: float = 8.0
    tones: float = 3.0


class Columns(NamedTuple):
    """Of the outputs for one frame."""

    sounds: slice  # STATES for each
    tones: slice
    edges: slice

    @property
    def count(self) -> int:  # type: ignore[override]
        return self.edges.stop


@dataclass(frozen=True, eq=False)
class Network(Compiled):
    """Its input is an encoder's state less the speaker's mean, then STRIDE frames of features, then of pitch."""

    encoder: FrontEnd | None
    hears_pitch: bool
    centre: np.ndarray  # the mean state of the speakers in training, which stands in for a speaker who says little
    scales: np.ndarray  # of each input
    weights: tuple[np.ndarray, ...]
    sounds: np.ndarray  # each unit's: units that differ in tone alone have one
    tones: np.ndarray  # each unit's, or NO_TONE
    tone_shares: np.ndarray  # of the frames in training
    mixing: Mixing = field(default_factory=Mixing)
    dilations: tuple[int, ...] = USUAL_DILATIONS

    @property
    def columns(self) -> Columns:
        edges = self.weights[-1].shape[1] // STRIDE - EDGES
        tones = edges - len(self.tone_shares)
        return Columns(slice(0, tones), slice(tones, edges), slice(edges, edges + EDGES))

    @cached_property
    def core(self) -> neural.Tdnn:
        """Raises ValueError unless the layers go together."""
        return neural.Tdnn(tuple(self.weights), np.array(self.dilations, np.int32))

    def outputs(self, inputs: np.ndarray) -> np.ndarray:
        """STRIDE rows for each of one utterance's inputs, which are scaled already."""
        return self.core.apply(inputs).reshape(-1, self.columns.count)

    def for_units(self, stand_ins: Sequence[int]) -> "Network":
        return replace(self, sounds=self.sounds[list(stand_ins)], tones=self.tones[list(stand_ins)])

    def stored(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """Settings and arrays for the model file."""
        settings: dict[str, Any] = {"pitch": self.hears_pitch, "mixing": [*map(float, self.mixing)]}
        settings["dilations"] = self.dilations
        arrays = {f"network_{name}": getattr(self, name) for name in _ARRAYS}
        arrays |= {f"network_layer_{number}": matrix for number, matrix in enumerate(self.weights)}
        if self.encoder is not None:
            settings["encoder"] = {"name": self.encoder.name, "settings": self.encoder.settings()}
            arrays |= front_end_arrays(self.encoder)
        return settings, arrays

    @staticmethod
    def restored(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> "Network":
        dilations = tuple(settings.get("dilations", _FORMAT_4_DILATIONS))
        return Network(
            encoder=front_end_from(**settings["encoder"], arrays=arrays) if "encoder" in settings else None,
            hears_pitch=settings["pitch"],
            weights=tuple(arrays[f"network_layer_{number}"] for number in range(len(dilations) + 2)),
            mixing=Mixing(*settings["mixing"]),
            dilations=dilations,
            **{name: arrays[f"network_{name}"] for name in _ARRAYS},
        )

    def fits(self, units: int, features: int) -> bool:
        """Whether its parts go together, and with a model that has so many of each."""
        states = 0 if self.encoder is None else self.encoder.dim
        inputs = states + STRIDE * (features + PITCH_FEATURES * self.hears_pitch)
        return bool(
            (len(self.centre), len(self.scales), self.core.inputs) == (states, inputs, inputs)
            and self.weights[-1].shape[1] % STRIDE == 0
            and len(self.sounds) == len(self.tones) == units
            and 0 <= self.sounds.min() <= self.sounds.max() < self.columns.sounds.stop // STATES
            and self.tones.max() < len(self.tone_shares)
            and all(0 <= weight < 1000 for weight in self.mixing)
        )
