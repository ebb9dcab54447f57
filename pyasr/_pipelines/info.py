"""`pyasr info`: what a model holds."""

from collections import Counter
from typing import Any

from pyasr._base.files import PathLike
from pyasr._features import FrontEnd, Reduced
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import CENTRE, LANGUAGE, POSITION, STATE
from pyasr._model.tree import LEAF, Tree
from pyasr._pipelines.inputs import as_model
from pyasr._pipelines.model import Model, source_of

_ASKED = {CENTRE: "centre phone", STATE: "state", POSITION: "word boundary", LANGUAGE: "language"}


def info(model: Model | PathLike) -> dict[str, Any]:
    """A model's settings and sizes, as plain JSON values.

    Args:
        model: A `Model`, its file, or a bundled name.
    """
    saved = as_model(source_of(model))
    acoustic = saved.acoustic
    return {
        "front_end": acoustic.front_end.name,
        "front_end_settings": _settings(acoustic.front_end),
        "dimensions": acoustic.mixtures.dim,
        "context": acoustic.tree.context,
        "distributions": len(acoustic.mixtures.codebooks),
        "codebooks": len(acoustic.mixtures.sizes),
        "gaussians": len(acoustic.mixtures.means),
        "speaker_adaptive": acoustic.speaker_adaptive,
        "spelling": acoustic.spelling,
        "splits": _splits(acoustic.tree),
        "gaussians_by_language": bool(len(acoustic.gaussian_languages)),
        "languages": list(saved.languages),
        "language_frames": _language_frames(acoustic),
        "lexicon_words": {language: len(words) for language, words in saved.lexicons.items()},
        "phones": list(saved.phones),
    }


def _settings(front_end: FrontEnd) -> dict[str, Any]:
    if isinstance(front_end, Reduced):
        return front_end.encoder.settings() | {"reduced_to": front_end.matrix.shape[1]}
    return front_end.settings()


def _splits(tree: Tree) -> dict[str, int]:
    """How many ask about each thing. That tells a global tree, and ML-mix from the other kinds of sharing."""
    keys = (tree.questions[question].key for question in tree.nodes[:, 0].tolist() if question != LEAF)
    counts = Counter(_ASKED.get(key, "neighbour") for key in keys)
    return {kind: counts[kind] for kind in ("neighbour", *_ASKED.values())}


def _language_frames(model: AcousticModel) -> dict[str, int]:
    """Of training speech, where the model has counted them."""
    frames = model.language_frames.sum(axis=0, dtype=float).tolist()
    return {language: round(count) for language, count in zip(model.languages, frames, strict=True) if count}
