"""Encoders as PyTorch modules that can be trained. Importing this package does not import PyTorch."""

from typing import TYPE_CHECKING

from pyasr._base.errors import InputError
from pyasr._features.encoder import Pretrained, as_encoder
from pyasr._features.extra import require_extra
from pyasr._features.front_end import FrontEnd

if TYPE_CHECKING:
    from pyasr._features.tunable.encoder import TunableEncoder


def check_tunable(front_end: FrontEnd) -> Pretrained:
    """Returns the part that can be tuned."""
    if (own := as_encoder(front_end).pretrained) is None:
        raise InputError(
            f'the front end "{front_end.name}" cannot be tuned. '
            "Give --front-end a Whisper, w2v-BERT, wav2vec2, HuBERT, XLS-R or MMS encoder, or leave out --tune."
        )
    require_extra("tuning", *own.tuning_modules)
    return own


def tunable(front_end: FrontEnd) -> "TunableEncoder":
    """A module with a copy of the front end's weights. Of a reduced front end, it is the encoder alone."""
    return check_tunable(front_end).tunable()
