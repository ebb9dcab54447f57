"""The frames of a shard: computed once for each utterance, kept in one file, mapped into memory while in use."""

import functools
import hashlib
import json
import logging
import os
import weakref
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, compress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._base.files import cache_folder
from pyasr._base.progress import check_cancelled
from pyasr._corpus import FeatureSource, Location, Skipped, UnusableError, Utterance, has_av, read_matrix, read_span
from pyasr._features.frame_store import FrameStore, note_use
from pyasr._features.front_end import FrontEnd
from pyasr._features.perturbation import perturbed
from pyasr._features.reduced import Reduced
from pyasr._features.shard_file import SUFFIX, Entry, verified_index

_VERSION = 6  # raise it when the same audio and settings give other frames

# The cache of audio in memory, by key. It lasts as long as the audio does.
_in_memory = weakref.WeakKeyDictionary[Location, dict[str, Entry]]()


class _Request:
    """The frames that are asked for. An utterance's key leaves out its names, its text and its neighbours."""

    def __init__(self, front_end: FrontEnd, utterances: Sequence[Utterance], cache: Path, half: bool) -> None:
        self.front_end, self.utterances, self.cache, self.half = front_end, tuple(utterances), cache, half
        # av reads on where a file is damaged.
        common = _hash(json.dumps([_VERSION, front_end.name, front_end.settings(), half, has_av()], sort_keys=True))
        stamp = functools.cache(lambda location: location.stamp())
        source = functools.cache(lambda each: common + ascii((each, stamp(each.location))))
        self.keys = [
            _hash(f"{source(each.source)} {each.start:.9f} {each.end:.9f} {each.perturbation}") for each in utterances
        ]
        self.key = _hash(common + "".join(self.keys))

    def entries(self, known: FrameStore | dict[str, Entry]) -> Iterator[Entry]:
        """Those that are not `known` are computed, and added to it."""
        states = self._states(known)
        for utterance, key in zip(self.utterances, self.keys, strict=True):
            check_cancelled()
            if (entry := known.get(key)) is None:
                known[key] = entry = Entry(key, *self._frames_and_reason(utterance, states.get(key)))
            yield entry

    def _states(self, known: FrameStore | dict[str, Entry]) -> dict[str, np.ndarray]:
        """The encoder's, for the utterances whose reduction is not `known`."""
        if not isinstance(self.front_end, Reduced):
            return {}
        is_new = [known.get(key) is None for key in self.keys]
        if not (new := list(compress(self.utterances, is_new))):
            return {}
        block = cached_features(self.front_end.encoder, new, self.cache, half=True)
        return dict(zip(compress(self.keys, is_new), np.split(block.frames, block.starts[1:-1]), strict=True))

    def _frames_and_reason(self, utterance: Utterance, states: np.ndarray | None) -> tuple[bytes, str]:
        front_end, source, warning = self.front_end, utterance.source, ""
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
            return b"", str(error)
        if len(frames) == 0:
            return b"", "the audio is shorter than one frame"
        if frames.shape[1] != front_end.dim:
            return b"", f"the features have {frames.shape[1]} dimensions, not {front_end.dim}"
        if not np.isfinite(frames).all():
            return b"", "the features have values that are NaN or infinite"
        if not frames.any():
            return b"", "the features are all zeros"
        if self.half and front_end.dim % 2:  # rows are mapped as float32, with two values in the room of one
            frames = np.pad(frames, ((0, 0), (0, 1)))
        return np.asarray(frames, np.float16 if self.half else np.float32).tobytes(), warning


class FeatureBlock:
    """Utterance i has the rows `starts[i]:starts[i + 1]` of `frames`; one that is in `skipped` has none."""

    is_in_memory = False

    def __init__(self, request: _Request, byte_starts: list[int], reasons: list[str]) -> None:
        self._dim, self._half, self.key = request.front_end.dim, request.half, request.key
        self._width = (self._dim + 1) // 2 if request.half else self._dim  # in float32
        self.starts: NDArray[np.int64] = np.array(byte_starts, np.int64) // (4 * self._width)
        outcomes = list(zip(request.utterances, np.diff(self.starts).tolist(), reasons, strict=True))
        self.skipped = [Skipped(each.id, why) for each, length, why in outcomes if not length]
        if not request.half:  # the reduction's block tells the same
            for warning in dict.fromkeys(why for _, length, why in outcomes if length and why):
                logging.getLogger(__name__).warning("%s", warning)

    @property
    def frames(self) -> np.ndarray:
        """Read-only [T, dim]."""
        stored = self._stored()
        return stored.view(np.float16)[:, : self._dim] if self._half else stored

    def _stored(self) -> NDArray[np.float32]:
        raise NotImplementedError


class _BlockInMemory(FeatureBlock):
    """Of audio in memory. It touches no file, and is pickled with its frames."""

    is_in_memory = True

    def __init__(self, request: _Request) -> None:
        kept = [
            _in_memory.setdefault(each.source.location, {}) if each.is_in_memory else {} for each in request.utterances
        ]
        entries = list(
            request.entries({key: own[key] for key, own in zip(request.keys, kept, strict=True) if key in own})
        )
        starts = [0, *accumulate(len(entry.frames) for entry in entries)]
        super().__init__(request, starts, [entry.reason for entry in entries])
        self._content = b"".join(entry.frames for entry in entries)
        for entry, own, start, end in zip(entries, kept, starts, starts[1:], strict=False):
            own[entry.key] = entry._replace(frames=memoryview(self._content)[start:end])

    def _stored(self) -> NDArray[np.float32]:
        return np.frombuffer(self._content, np.float32).reshape(-1, self._width)


class _BlockInFile(FeatureBlock):
    """It is pickled without its frames: where its file is missing, that is made again."""

    def __init__(self, request: _Request) -> None:
        self._path, store = request.cache / (request.key + SUFFIX), FrameStore(request.cache)
        note_use(self, self._path)
        index = verified_index(self._path) or store.write(self._path, lambda: request.entries(store))
        super().__init__(request, index.starts, index.reasons)
        self._front_end, self._utterances = request.front_end, request.utterances
        self._verified = True
        self._mapped: weakref.ref[NDArray[np.float32]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_verified": False, "_mapped": None}

    def _stored(self) -> NDArray[np.float32]:
        """The mapping lasts only while someone holds it, as a process may have only so many."""
        frames = self._mapped() if self._mapped else None
        while frames is None:  # another run may trim the file away at any moment
            if not self._verified:
                self._restore()
            with suppress(FileNotFoundError, ValueError), self._path.open("rb", buffering=0) as file:
                frames = _core.features.map_frames(file.fileno(), int(self.starts[-1]), self._width)
                self._mapped = weakref.ref(frames)
            self._verified = frames is not None
        return frames

    def _restore(self) -> None:
        if self._has_file():
            return
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
        if not os.access(self._path.parent, os.W_OK):  # the cache folder of another machine
            self._path = cache_folder() / self._path.parent.name / self._path.name
        note_use(self, self._path)
        if not self._has_file():
            store = FrameStore(self._path.parent)
            store.write(self._path, lambda: self._same_frames_again(store))

    def _has_file(self) -> bool:
        index = verified_index(self._path)
        return index is not None and index.starts == (4 * self._width * self.starts).tolist()

    def _same_frames_again(self, store: FrameStore) -> Iterator[Entry]:
        sizes, skipped = (4 * self._width * np.diff(self.starts)).tolist(), iter(self.skipped)
        usable = list(compress(self._utterances, sizes))
        entries = _Request(self._front_end, usable, self._path.parent, self._half).entries(store)
        for utterance, size in zip(self._utterances, sizes, strict=True):
            entry = next(entries) if size else Entry("", b"", next(skipped).reason)
            if len(entry.frames) != size:
                cause = "its length has changed" if entry.frames else entry.reason
                raise InputError(
                    f'"{utterance.id}" is no longer as it was when this run began: {cause}. '
                    "The corpus must stay unchanged, and at the same path on every machine."
                )
            yield entry


def cached_features(
    front_end: FrontEnd, utterances: Sequence[Utterance], cache: Path, half: bool = False
) -> FeatureBlock:
    """Safe in several threads or processes at once. If any of the audio is in memory, all the frames stay there.

    An encoder's states are kept apart from their reduction, in `half` precision, so other models can use them too.
    """
    kind = _BlockInMemory if any(each.is_in_memory for each in utterances) else _BlockInFile
    return kind(_Request(front_end, utterances, cache.absolute(), half))


def feature_key(front_end: FrontEnd, utterances: Sequence[Utterance]) -> str:
    """A hash that changes with the settings, and with the path, size, time, span or channel of any audio."""
    return _Request(front_end, utterances, Path(), False).key


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
