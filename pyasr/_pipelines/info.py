"""`pyasr info`: what a model holds."""

from typing import Any

from pyasr._base.files import PathLike
from pyasr._model.model import Model
from pyasr._pipelines.inputs import as_model


def info(model: Model | PathLike) -> dict[str, Any]:
    """A model's settings and sizes, as plain JSON values."""
    saved = as_model(model)
    acoustic = saved._acoustic
    return {
        "front_end": acoustic.front_end.name,
        "front_end_settings": acoustic.front_end.settings(),
        "dimensions": acoustic.mixtures.dim,
        "context": acoustic.tree.context,
        "distributions": len(acoustic.mixtures.codebooks),
        "codebooks": len(acoustic.mixtures.sizes),
        "gaussians": len(acoustic.mixtures.means),
        "speaker_adaptive": acoustic.speaker_adaptive,
        "languages": list(saved.languages),
        "lexicon_words": {language: len(words) for language, words in saved._lexicons.items()},
        "phones": list(saved.phones),
    }
