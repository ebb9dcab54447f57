"""The models that come with the package, and the model that a `--model` stands for."""

from collections.abc import Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Utterance
from pyasr._features import is_narrow_band
from pyasr._model.model import SavedModel

SEED_MFCC, SEED_WHISPER, SEED_W2V_BERT = "seed-mfcc", "seed-whisper", "seed-w2v-bert"
_FOLDER = Path(__file__).parents[1] / "_seeds"
_NARROW_BAND = {SEED_MFCC: "seed-mfcc-8k"}
NAMES = (SEED_MFCC, *_NARROW_BAND.values(), SEED_WHISPER, SEED_W2V_BERT)

ModelSource = SavedModel | PathLike  # a model, its file, or a bundled name


def is_bundled(model: object) -> bool:
    return isinstance(model, str) and model in NAMES


def file_of(model: PathLike) -> Path:
    return _FOLDER / f"{model}.model" if is_bundled(model) else Path(model)


def as_model(model: ModelSource, utterances: Sequence[Utterance] = ()) -> SavedModel:
    """A string may be a bundled name, which gives that model's narrow-band twin if the audio calls for it."""
    if isinstance(model, SavedModel):
        return model
    if isinstance(model, str) and model in NAMES:
        name = _NARROW_BAND.get(model, model) if is_narrow_band(utterances) else model
        return SavedModel.load(_FOLDER / f"{name}.model")
    if isinstance(model, str) and model.startswith("seed") and not Path(model).exists():
        raise InputError(f"there is no such file, and the bundled models are {', '.join(NAMES)}.", Path(model))
    return SavedModel.load(model)
