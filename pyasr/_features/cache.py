"""The frames of a shard of utterances: computed once, kept in a file, mapped into memory while in use."""

import hashlib
import json
import logging
import os
import weakref
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._base.files import cache_folder
from pyasr._base.progress import check_cancelled
from pyasr._corpus import FeatureSource, Location, Skipped, UnusableError, Utterance, has_av, read_matrix, read_span
from pyasr._features.front_end import FrontEnd
from pyasr._features.perturbation import perturbed
from pyasr._features.reduced import Reduced
from pyasr._features.shard_file import SUFFIX, Index, read_index, write_shard

_VERSION = 5  # raise it when the same audio and settings give other frames

_Outcome = tuple[NDArray[np.float32] | None, str]  # frames and any warning, or the reason for having none

# Kept while the audio lives, as the reduction and the network both ask for an encoder's states.
_in_memory = weakref.WeakKeyDictionary[Location, dict[str, list[_Outcome]]]()


class FeatureBlock:
    """Utterance i has the rows `starts[i]:starts[i + 1]` of `frames`; one that is in `skipped` has none.

    A pickled block carries no frames: where its file is missing, they are computed again.
    """

    is_in_memory = False

    def __init__(
        self, front_end: FrontEnd, utterances: Sequence[Utterance], key: str, path: Path, index: Index, half: bool
    ):
        self._half = half
        self.key = key
        self.starts: NDArray[np.int64] = np.cumsum([0, *index.lengths], dtype=np.int64)
        outcomes = zip(utterances, index.lengths, index.reasons, strict=True)
        self.skipped = [Skipped(each.id, why) for each, length, why in outcomes if why and not length]
        self._front_end = front_end
        self._utterances = tuple(utterances)
        self._path = path
        self._verified = True
        self._mapped: weakref.ref[NDArray[np.float32]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_verified": False, "_mapped": None}

    @property
    def frames(self) -> np.ndarray:
        """Read-only [T, dim]. The mapping lasts only while someone holds it, as a process may have only so many."""
        frames = self._mapped() if self._mapped else None
        if frames is None:
            frames = self._map()
            self._mapped = weakref.ref(frames)
        return frames

    def _map(self) -> np.ndarray:
        while True:  # another run may trim the file away at any moment
            if not self._verified:
                self._restore()
            with suppress(FileNotFoundError, ValueError), self._path.open("rb", buffering=0) as file:
                dim = self._front_end.dim
                frames = _core.features.map_frames(
                    file.fileno(), int(self.starts[-1]), (dim + 1) // 2 if self._half else dim
                )
                return frames.view(np.float16)[:, :dim] if self._half else frames
            self._verified = False

    def _restore(self) -> None:
        index = read_index(self._path)
        lengths = np.diff(self.starts).tolist()
        if index is None or index.lengths != lengths:
            with suppress(OSError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
            if not os.access(self._path.parent, os.W_OK):  # the cache folder of another machine
                self._path = cache_folder() / self._path.name
                index = read_index(self._path)
            if index is None or index.lengths != lengths:
                _write(self._path, self._same_frames_again(lengths))
        self._verified = True

    def _same_frames_again(self, lengths: list[int]) -> Iterator[_Outcome]:
        reasons = iter(self.skipped)
        for utterance, length in zip(self._utterances, lengths, strict=True):
            frames, reason = (
                _frames_or_reason(self._front_end, utterance, self._half) if length else (None, next(reasons).reason)
            )
            if length and (frames is None or len(frames) != length):
                cause = reason if frames is None else "its length has changed"
                raise InputError(
                    f'"{utterance.id}" is no longer as it was when this run began: {cause}. '
                    "The corpus must stay unchanged, and at the same path on every machine."
                )
            yield frames, reason


class _BlockInMemory(FeatureBlock):
    """Of audio in memory. It has no file, and is pickled with its frames."""

    is_in_memory = True

    def __init__(
        self, front_end: FrontEnd, utterances: Sequence[Utterance], key: str, outcomes: list[_Outcome], half: bool
    ):
        index = Index([0 if frames is None else len(frames) for frames, _ in outcomes], [why for _, why in outcomes])
        super().__init__(front_end, utterances, key, Path(), index, half)
        self._content = b"".join(frames.data for frames, _ in outcomes if frames is not None)

    @property
    def frames(self) -> np.ndarray:
        dim = self._front_end.dim
        if self._half:
            return np.frombuffer(self._content, np.float16).reshape(-1, dim + dim % 2)[:, :dim]
        return np.frombuffer(self._content, np.float32).reshape(-1, dim)


def feature_key(front_end: FrontEnd, utterances: Sequence[Utterance]) -> str:
    """A hash that changes with the settings, and with the path, size, time, span or channel of any audio."""
    digest = hashlib.sha256(json.dumps([_VERSION, front_end.name, front_end.settings()], sort_keys=True).encode())
    digest.update(bytes([has_av()]))  # it reads on where a file is damaged
    stamps = {location: location.stamp() for location in {each.source.location for each in utterances}}
    for each in utterances:
        digest.update(ascii((each.source, stamps[each.source.location], each.start, each.end)).encode())
        digest.update(ascii(each.perturbation or "").encode())
    return digest.hexdigest()[:32]


def cached_features(
    front_end: FrontEnd,
    utterances: Sequence[Utterance],
    cache: Path,
    half: bool = False,
) -> FeatureBlock:
    """Safe in several threads or processes at once.

    An encoder's states are kept apart from their reduction, in `half` precision, so other models can use them too.
    """

    def compute() -> Iterator[_Outcome]:
        states: Sequence[np.ndarray | None] = [None] * len(utterances)
        if isinstance(front_end, Reduced):
            block = cached_features(front_end.encoder, utterances, cache, half=True)
            states = np.split(block.frames, block.starts[1:-1])
        for utterance, own in zip(utterances, states, strict=True):
            check_cancelled()
            yield _frames_or_reason(front_end, utterance, half, own)

    key = feature_key(front_end, utterances) + "-half" * half
    if any(each.is_in_memory for each in utterances):
        kept = _in_memory.setdefault(next(each for each in utterances if each.is_in_memory).source.location, {})
        if key not in kept:
            kept[key] = list(compute())
        return _BlockInMemory(front_end, utterances, key, kept[key], half)
    path = cache.absolute() / (key + SUFFIX)
    index = read_index(path) or _write(path, compute())
    if not half:  # the reduction's block tells the same
        for warning in dict.fromkeys(why for length, why in zip(*index, strict=True) if length and why):
            logging.getLogger(__name__).warning("%s", warning)
    return FeatureBlock(front_end, utterances, key, path, index, half)


def _write(path: Path, utterances: Iterator[_Outcome]) -> Index:
    try:
        return write_shard(path, utterances)
    except OSError as error:
        if isinstance(error, PermissionError) and (
            index := read_index(path)
        ):  # another run's, which Windows keeps mapped
            return index
        raise InputError(
            f"cannot write the feature cache: {error.strerror}. Make room, or set XDG_CACHE_HOME to another folder.",
            path.parent,
        ) from None


def _frames_or_reason(
    front_end: FrontEnd, utterance: Utterance, half: bool, states: np.ndarray | None = None
) -> _Outcome:
    source, warning = utterance.source, ""
    try:
        if isinstance(source, FeatureSource):
            frames = read_matrix(source)
        else:
            samples, warning = read_span(source, utterance.start, utterance.end, front_end.rate)
            if utterance.perturbation is not None:
                samples = perturbed(samples, front_end.rate, utterance.perturbation)
            if isinstance(front_end, Reduced) and states is not None and len(states):
                frames = front_end.from_states(samples, states)
            else:
                frames = front_end.compute(samples)
    except UnusableError as error:
        return None, str(error)
    if len(frames) == 0:
        return None, "the audio is shorter than one frame"
    if frames.shape[1] != front_end.dim:
        return None, f"the features have {frames.shape[1]} dimensions, not {front_end.dim}"
    if not np.isfinite(frames).all():
        return None, "the features have values that are NaN or infinite"
    if not frames.any():
        return None, "the features are all zeros"
    if half:  # two values in the room of one
        frames = np.pad(np.ascontiguousarray(frames, np.float16), ((0, 0), (0, front_end.dim % 2))).view(np.float32)
    return np.ascontiguousarray(frames, np.float32), warning
