"""Which front end suits a corpus, and whether a model's front end can serve one."""

import logging
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import FeatureSource, Utterance
from pyasr._features import w2v_bert
from pyasr._features.differences import Differences
from pyasr._features.front_end import FrontEnd, Precomputed
from pyasr._features.mfcc import Mfcc
from pyasr._features.reduced import Reduced
from pyasr._features.w2v_bert import W2vBert
from pyasr._features.wav2vec2 import Wav2Vec2, is_folder, is_source
from pyasr._features.whisper import SIZES, Whisper

WIDE_BAND = 16000
NARROW_BAND = 8000
_NARROW_MFCC = "mfcc-8k"
_PAPERS_MFCC = "mfcc-power-zcr"
_MFCCS = (Mfcc.name, _NARROW_MFCC, _PAPERS_MFCC)
NAMES = (*_MFCCS, *SIZES, "w2v-bert")
W2V_BERTS = ("w2v-bert", W2vBert.name, w2v_bert.REPOSITORY)
_WHISPERS = {prefix + size: size for size in SIZES for prefix in ("", "openai/")}
_WHISPERS["whisper-turbo"] = "whisper-large-v3-turbo"
# Plug-ins may have had the other names before pyasr did, so there they come first.
_RESERVED = (*_MFCCS, Precomputed.name, "whisper-base", "whisper-tiny", "whisper-small")
_PLUG_INS = "pyasr.front_ends"  # a group of entry points
_REGISTERED: dict[str, Callable[..., FrontEnd]] = {}
_FRONT_ENDS: dict[str, Callable[..., FrontEnd]] = {
    Mfcc.name: Mfcc,
    Precomputed.name: Precomputed,
    Wav2Vec2.name: Wav2Vec2,
    W2vBert.name: W2vBert,
    **{name: partial(Whisper, name) for name in SIZES},
}


def register_front_end(name: str, make: Callable[..., FrontEnd]) -> None:
    """Let `train` take `front_end=name`, and let its models be opened.

    Args:
        name: What the front end calls itself.
        make: `make()` gives a new front end, and `make(**settings)` the one whose settings a model records.
    """
    if name in _RESERVED:
        raise InputError(f'"{name}" is one of pyasr\'s own front ends: choose another name.')
    _REGISTERED[name] = make


def _plug_in(name: str) -> Callable[..., FrontEnd] | None:
    from importlib.metadata import entry_points

    if name in _RESERVED:
        return None
    return _REGISTERED.get(name) or next((each.load() for each in entry_points(group=_PLUG_INS, name=name)), None)


def front_end_from(
    name: str, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray] = MappingProxyType({})
) -> FrontEnd:
    """The front end that a model records. `arrays` has those of `front_end_arrays`, and may have others."""
    make = _plug_in(name) or _FRONT_ENDS.get(name)
    if make is None:
        raise InputError(
            f'the model uses the front end "{name}", which this version lacks: upgrade pyasr, '
            "or register that front end if it is a plug-in."
        )

    def made(own: Mapping[str, Any]) -> FrontEnd:
        if make is _FRONT_ENDS.get(name) and "differences" in own:
            own = {**own, "differences": Differences.from_arrays(arrays, own["differences"])}
        return make(**own)

    try:
        if settings.keys() == {"encoder", "mfcc", "reduction"}:
            return Reduced.of(made(settings["encoder"]), settings["mfcc"], settings["reduction"])
        return made(settings)
    except (TypeError, ValueError) as error:
        raise InputError(f'this version cannot use the settings of the front end "{name}": {error}.') from None


def choose_front_end(name: str, utterances: Sequence[Utterance], weights: PathLike | None = None) -> FrontEnd:
    """The front end for a new model: the one named, fitted to the audio, unless the corpus brings its own features."""
    if name not in _MFCCS:
        encoder = _encoder(name, weights)
        check_front_end(encoder, utterances)
        return encoder
    given = next((each.source for each in utterances if isinstance(each.source, FeatureSource)), None)
    if given is None:
        rate = NARROW_BAND if name == _NARROW_MFCC or is_narrow_band(utterances) else WIDE_BAND
        return Mfcc(rate, power_and_crossings=True) if name == _PAPERS_MFCC else Mfcc.robust(rate)
    front_end = Precomputed(given.dim, given.frame_shift)
    if misfit := _first_misfit(front_end, utterances):
        raise InputError(
            f'"{misfit.id}" has {_describe(_kind(misfit))}, and others have {_describe(front_end)}. '
            "One model needs one kind: give wav.scp for all, or make all features alike."
        )
    return front_end


def _encoder(name: str, weights: PathLike | None) -> FrontEnd:
    if (make := _plug_in(name)) is not None:
        if (made := make()).name != name:
            raise InputError(f'the front end registered as "{name}" calls itself "{made.name}": the two must agree.')
        return made
    folder = None if weights is None else Path(weights).absolute()
    source, _, block = (name, "", "") if ":" not in name or is_folder(name) else name.rpartition(":")
    if (size := _WHISPERS.get(source)) is not None:
        return Whisper.named(size, _block(size, block, SIZES[size].blocks) or SIZES[size].usual_block, folder)
    if source in W2V_BERTS:
        return W2vBert.named(_block(source, block, w2v_bert.BLOCKS) or w2v_bert.USUAL_BLOCK, folder)
    if is_source(source):
        return Wav2Vec2.named(source, _block(source, block, Wav2Vec2.count_blocks(source, folder)), folder)
    raise InputError(
        f'there is no front end "{name}". Pass --front-end {" or ".join(NAMES)}, '
        "or the folder or hub name of a wav2vec2, HuBERT, XLS-R or MMS model, such as facebook/mms-300m."
    )


def _block(encoder: str, written: str, blocks: int) -> int | None:
    if written not in ("", *map(str, range(1, blocks + 1))):
        raise InputError(f'{encoder} has the blocks 1 to {blocks}, and no "{written}".')
    return int(written) if written else None


def is_narrow_band(utterances: Sequence[Utterance]) -> bool:
    """Most of it, as telephone speech is."""
    return _share_below(WIDE_BAND, utterances) > 0.5


def check_front_end(front_end: FrontEnd, utterances: Sequence[Utterance]) -> None:
    """Refuse a corpus that a model's front end cannot serve, and warn of one that it serves badly."""
    wanted = front_end if isinstance(front_end, Precomputed) else None
    if misfit := _first_misfit(wanted, utterances):
        remedy = "a feats.scp made like that of its training data, and no wav.scp" if wanted else "a wav.scp"
        raise InputError(
            f'the model needs {_describe(wanted)}, and "{misfit.id}" has {_describe(_kind(misfit))}. '
            f"Give a data folder with {remedy}."
        )
    if _share_below(front_end.rate, utterances) > 0.5:
        logging.getLogger(__name__).warning(
            "Most of the audio is sampled below the model's %d Hz, so the upper frequencies that the model knows are "
            "missing. Expect more errors than with a model trained on, or ported to, such audio.",
            front_end.rate,
        )


def _kind(utterance: Utterance) -> Precomputed | None:
    """None stands for audio."""
    source = utterance.source
    return Precomputed(source.dim, source.frame_shift) if isinstance(source, FeatureSource) else None


def _first_misfit(kind: Precomputed | None, utterances: Sequence[Utterance]) -> Utterance | None:
    return next((utterance for utterance in utterances if _kind(utterance) != kind), None)


def _describe(kind: Precomputed | None) -> str:
    return f"features of {kind.dim} dimensions every {kind.frame_shift * 1000:g} ms" if kind else "audio"


def _share_below(rate: int, utterances: Sequence[Utterance]) -> float:
    below = sum(utterance.duration for utterance in utterances if utterance.rate < rate)
    return below / sum(utterance.duration for utterance in utterances) if below else 0.0
