"""`pyasr.Model`: a model as users hold it."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import overload

from numpy.typing import ArrayLike

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus.audio.samples import as_corpus, one_channel, whole_rate
from pyasr._corpus.sources import Location
from pyasr._guard import MODEL, Guard
from pyasr._library.inputs import ChosenModel, ModelSource, Reader, Resources, as_model, is_bundled
from pyasr._library.recognition import DecodeOptions, Passes
from pyasr._model.model import ExpectedError, SavedModel


class Model:
    """What `train` and `port` make. Get one from them or from `Model.load`."""

    _saved: SavedModel
    _bundled_name: str | None
    _last_passes: tuple[object, Passes] | None = None  # with what they were made for

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Model comes from pyasr.Model.load(path), pyasr.train or pyasr.port")

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_last_passes": None}

    @staticmethod
    def load(path: PathLike) -> "Model":
        """Open a model.

        Args:
            path: A file from `train` or `port`, or the name of a bundled model.
        """
        return model_of(as_model(path), str(path) if is_bundled(path) else None)

    def save(self, path: PathLike) -> None:
        """Write the model atomically. The same model always gives the same bytes.

        Args:
            path: The file to write. As with `train`, a file in the way that is not pyasr's own is kept, or refused.
        """
        with Guard.of_file(path, MODEL).writing() as draft:
            self._saved.save(draft.file)

    @property
    def phones(self) -> tuple[str, ...]:
        """The IPA units that the model knows."""
        return self._saved.phones

    @property
    def languages(self) -> tuple[str, ...]:
        """The names of the languages that it was trained on."""
        return self._saved.languages

    @property
    def expected_error(self) -> ExpectedError | None:
        """What `port` expects from speech held out, if it did: `wer`, `cer`, and its `words` and `utterances`."""
        return self._saved.expected_error

    def transcribe(
        self,
        samples: ArrayLike,
        rate: float,
        *,
        lexicon: PathLike | None = None,
        lm: PathLike | None = None,
        language: str | None = None,
        adapt: bool = True,
        weights: PathLike | None = None,
        jobs: int | None = None,
    ) -> str:
        """The words in one recording of any length, as `decode` finds them in a file with the same samples.

        The search is kept for the next call with the same arguments, unless one of their files changes.

        Args:
            samples: Floats with full scale at 1, or integers at their type's. Channels, as rows or columns, are mixed.
            rate: Samples a second.
            lexicon: A file of pronunciations in IPA, in place of those that the model keeps.
            lm: An ARPA language model, in place of the one that the model keeps.
            language: Which language of a multilingual model is spoken.
            adapt: Adapt to the speaker in a first pass.
            weights: A folder with the encoder's weights, such as Whisper's model.safetensors, in place of a download.
            jobs: Threads; by default one for each core. It changes no result.
        """
        mono, rate = one_channel(samples), whole_rate(rate)
        if not self._saved.acoustic.front_end.rate:
            raise InputError("this model was trained on feats.scp, and cannot hear samples: use `decode` on features.")
        if not len(mono) or mono.min() == mono.max():
            return ""
        options = DecodeOptions(lexicon=lexicon, lm=lm, language=language, adapt=adapt)
        with TemporaryDirectory(prefix="pyasr-", ignore_cleanup_errors=True) as scratch:
            utterances = as_corpus(mono, rate, Path(scratch)).utterances
            key = options, rate, [Location(os.fspath(path)).stamp() for path in (lexicon, lm) if path is not None]
            if (last := self._last_passes) is None or last[0] != key:
                chosen = ChosenModel.open(source_of(self), utterances, Reader(None, "ipa", None, False))
                last = self._last_passes = key, Passes(chosen, options)
            resources = Resources(weights, jobs, feature_cache=Path(scratch))
            return last[1].run(utterances, resources, is_corpus=False).text(utterances[0])


def model_of(saved: SavedModel, bundled_name: str | None = None) -> Model:
    model = object.__new__(Model)
    model._saved, model._bundled_name = saved, bundled_name
    return model


@overload
def source_of(model: Model | PathLike) -> ModelSource: ...
@overload
def source_of(model: None) -> None: ...
def source_of(model: Model | PathLike | None) -> ModelSource | None:
    """What a command's model argument stands for. A bundled model is its name, whichever way it was given."""
    return (model._bundled_name or model._saved) if isinstance(model, Model) else model
