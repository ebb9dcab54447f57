"""What `train` and `port` make."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pyasr._corpus import Skipped
from pyasr._library.learning.stages import Stages
from pyasr._model.model import SavedModel


@dataclass(frozen=True)
class Learnt:
    model: SavedModel
    stages: Stages
    skipped: Sequence[Skipped]
    missing: Counter[str]  # words that the lexicon lacks
