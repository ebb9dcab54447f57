"""Encoders as PyTorch modules that can be trained. Importing this package does not import PyTorch."""

from typing import TYPE_CHECKING

from pyasr._base.errors import InputError
from pyasr._features.extra import require_extra
from pyasr._features.front_end import FrontEnd
from pyasr._features.reduced import Reduced
from pyasr._features.wav2vec2 import Wav2Vec2
from pyasr._features.whisper import Whisper

if TYPE_CHECKING:
    from pyasr._features.tunable.encoder import TunableEncoder

__all__ = ["check_tunable", "tunable"]


def check_tunable(front_end: FrontEnd) -> None:
    if not isinstance(front_end, Whisper | Wav2Vec2):
        raise InputError(
            f'the front end "{front_end.name}" cannot be tuned. '
            "Give --front-end a Whisper, wav2vec2, HuBERT, XLS-R or MMS encoder, or leave out --tune."
        )
    require_extra("tuning", "torch", *["transformers"] * isinstance(front_end, Wav2Vec2))


def tunable(front_end: FrontEnd) -> "TunableEncoder":
    """A module with a copy of the front end's weights. Of a reduced front end, it is the encoder alone."""
    if isinstance(front_end, Reduced):
        return tunable(front_end.encoder)
    check_tunable(front_end)
    if isinstance(front_end, Whisper):
        from pyasr._features.tunable.whisper import TunableWhisper

        return TunableWhisper(front_end)
    from pyasr._features.tunable.wav2vec2 import TunableWav2Vec2

    assert isinstance(front_end, Wav2Vec2)
    return TunableWav2Vec2(front_end)
