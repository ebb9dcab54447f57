"""The bundled model that `port` starts from when none is named."""

import logging
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._features.choice import W2V_BERTS
from pyasr._features.encoder import fetch
from pyasr._features.w2v_bert import USUAL_BLOCK, W2vBert
from pyasr._features.w2v_bert.blocks import Blocks
from pyasr._model.acoustic import AcousticModel
from pyasr._model.bundled import SEED_W2V_BERT, SEED_WHISPER, as_model

_INSTEAD = f"so the source is {SEED_WHISPER}, which makes more errors than {SEED_W2V_BERT}"


def usual_source(weights: PathLike | None, front_end: str | None = None, labeller: AcousticModel | None = None) -> str:
    """The best one that the flags allow and whose weights can be had. They are downloaded now."""
    if labeller is not None:  # its labels are for its own frames
        return SEED_W2V_BERT if labeller.front_end.name == W2vBert.name else SEED_WHISPER
    if front_end is not None:  # beside another encoder, the Gaussians take the quick one
        return SEED_W2V_BERT if front_end.removesuffix(f":{USUAL_BLOCK}") in W2V_BERTS else SEED_WHISPER
    log = logging.getLogger(__name__)
    if weights is not None:
        if Blocks.are_here(USUAL_BLOCK, Path(weights)):
            return SEED_W2V_BERT
        if Path(weights).exists():  # or the one message is that it does not
            log.warning("%s has no weights of w2v-BERT, %s. `pyasr download -o FOLDER` adds them.", weights, _INSTEAD)
        return SEED_WHISPER
    try:
        Blocks.find(USUAL_BLOCK, None)
    except InputError as error:
        try:
            fetch([as_model(SEED_WHISPER).acoustic.front_end])
        except InputError:
            raise error from None
        cause = str(error).partition(". ")[0]
        log.warning("only Whisper's weights are here, %s: %s. `pyasr download` tries again.", _INSTEAD, cause)
        return SEED_WHISPER
    return SEED_W2V_BERT
