"""Rounds of re-estimation, with splitting, realignment and transforms between them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto

from pyasr._base.progress import track
from pyasr._model.acoustic import AcousticModel
from pyasr._model.mixtures import Mixtures
from pyasr._steps.align.alignment import align, distrust_long_phones, with_unit_frames
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.train.curves import record_round
from pyasr._steps.train.estimation import codebook_sizes, reestimate, split_towards
from pyasr._steps.train.statistics import TRAININGS, GaussianSums
from pyasr._steps.transforms.fmllr import adapt_speakers, with_common_transform
from pyasr._steps.transforms.mllt import rotate

SPLIT_GROWTH = 1.6  # of the number of Gaussians from one split to the next


class Round(Flag):
    """What comes before one update of the model, in this order. Join them with |."""

    UPDATE = 0  # nothing
    ALIGN = auto()
    GUARD = auto()  # against long phones
    MLLT = auto()
    FMLLR = auto()
    SPLIT = auto()  # Gaussians


UPDATE, ALIGN, GUARD, MLLT, FMLLR, SPLIT = Round.UPDATE, Round.ALIGN, Round.GUARD, Round.MLLT, Round.FMLLR, Round.SPLIT
Rounds = tuple[Round, ...]


@dataclass(frozen=True)
class Schedule:
    stage: str  # as a listener hears of it
    rounds: Rounds
    gaussians: int = 0  # after the last split
    training: str = "viterbi"
    update: Callable[[AcousticModel, GaussianSums], AcousticModel] = reestimate

    def without(self, actions: Round) -> "Schedule":
        """The same updates, with these actions left out."""
        return replace(self, rounds=tuple(each & ~actions for each in self.rounds))


def run_schedule(speech: Sharded, model: AcousticModel, schedule: Schedule) -> AcousticModel:
    """Train on speech that is already aligned."""
    return conclude(*run_rounds(speech, model, schedule), schedule)


def run_rounds(speech: Sharded, model: AcousticModel, schedule: Schedule) -> tuple[Sharded, AcousticModel]:
    """Also gives the speech with its last alignment and transforms, for more rounds before `conclude`."""
    for number, actions in enumerate(track(schedule.rounds, schedule.stage, len(schedule.rounds))):
        if ALIGN in actions:
            speech = align(speech, model)
        if GUARD in actions:
            speech = speech.apply(distrust_long_phones, model.front_end.frame_shift)
        if MLLT in actions:
            model = rotate(speech, model)
        if FMLLR in actions:
            speech = adapt_speakers(speech, model)
        if SPLIT in actions:
            later_splits = sum(SPLIT in later for later in schedule.rounds[number + 1 :])
            model = replace(model, mixtures=_split(model.mixtures, schedule.gaussians, later_splits))
        # The first update has only the alignment to go by: the model may be flat.
        accumulate = TRAININGS[schedule.training if number else "viterbi"]
        statistics = speech.total(accumulate, model)
        record_round(speech, model, statistics)
        model = schedule.update(model, statistics)
    return speech, model


def conclude(speech: Sharded, model: AcousticModel, schedule: Schedule) -> AcousticModel:
    """Ready the model for speakers who have no transform yet, and count its frames."""
    if any(FMLLR in each for each in schedule.rounds):
        model = replace(with_common_transform(speech, model), speaker_adaptive=True)
    return with_unit_frames(speech, model)


def _split(mixtures: Mixtures, gaussians: int, later_splits: int) -> Mixtures:
    mixtures = split_towards(mixtures, codebook_sizes(mixtures, int(gaussians / SPLIT_GROWTH**later_splits)))
    # A split at most doubles a codebook, so a large one must split several times now to reach its size in the end.
    least = -(-codebook_sizes(mixtures, gaussians) // 2**later_splits)
    while (mixtures.sizes < least).any():
        mixtures = split_towards(mixtures, least)
    return mixtures
