"""`pyasr info`: what a model holds."""

from collections import Counter
from typing import Any

from pyasr._base.files import PathLike
from pyasr._features import as_encoder, encoder_of, front_end_arrays, same_front_end
from pyasr._library.inputs import as_model
from pyasr._library.model import Model, source_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import ErrorRange
from pyasr._model.network import Network
from pyasr._model.phrasing import Phrasing
from pyasr._model.questions import CENTRE, LANGUAGE, POSITION, STATE
from pyasr._model.tree import LEAF, Tree

_ASKED = {CENTRE: "centre phone", STATE: "state", POSITION: "word boundary", LANGUAGE: "language"}


def info(model: Model | PathLike) -> dict[str, Any]:
    """A model's settings and sizes, as plain JSON values.

    Args:
        model: A `Model`, its file, or a bundled name.
    """
    saved = as_model(source_of(model))
    acoustic, error_range, heard = saved.acoustic, saved.error_range, saved.heard_error
    return {
        **_front_ends(acoustic),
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
        **({"new_words": saved.new_words._asdict()} if saved.new_words else {}),
        **({"phrasing": _phrasing(saved.phrasing)} if saved.phrasing != Phrasing() else {}),
        **({"voices": list(saved.voices)} if saved.voices else {}),
        **({} if acoustic.network is None else {"network": _network(acoustic.network)}),
        **({"error_range": _range(error_range)} if error_range else {}),
        **({"error_of_heard_voices": heard[0]._asdict() | {"range": _range(heard[1])}} if heard else {}),
    }


def _range(own: ErrorRange) -> dict[str, Any]:
    return {"covers": own.covers, "wer": [*own.wer], "cer": [*own.cer]}


def _front_ends(model: AcousticModel) -> dict[str, Any]:
    """One that the user chose for the network comes first."""
    own, chosen = encoder_of(model.front_end), model.network_encoder
    if chosen is None or (own is not None and same_front_end(own, chosen)):
        return {"front_end": model.front_end.name, "front_end_settings": as_encoder(model.front_end).summary()}
    return {
        "front_end": chosen.name,
        "front_end_settings": chosen.settings(),
        "front_end_of_gaussians": model.front_end.name,
    }


def _phrasing(own: Phrasing) -> dict[str, Any]:
    return {"cuts": own.cuts is not None, "marks": list(own.marks), "capitals": bool(own.capital_after or own.capitals)}


def _network(network: Network) -> dict[str, Any]:
    return {
        "weights": sum(each.size for each in network.weights),
        "tones": len(network.tone_shares),
        "tuned": network.encoder is not None and bool(front_end_arrays(network.encoder)),
    }


def _splits(tree: Tree) -> dict[str, int]:
    """How many ask about each thing. That tells a global tree, and ML-mix from the other kinds of sharing."""
    keys = (tree.questions[question].key for question in tree.nodes[:, 0].tolist() if question != LEAF)
    counts = Counter(_ASKED.get(key, "neighbour") for key in keys)
    return {kind: counts[kind] for kind in ("neighbour", *_ASKED.values())}


def _language_frames(model: AcousticModel) -> dict[str, int]:
    """Of training speech, where the model has counted them."""
    frames = model.language_frames.sum(axis=0, dtype=float).tolist()
    return {language: round(count) for language, count in zip(model.languages, frames, strict=True) if count}
