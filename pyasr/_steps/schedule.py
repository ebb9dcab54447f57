"""Rounds of re-estimation, with splitting, realignment and transforms between them."""

from dataclasses import dataclass, replace

from pyasr._base.progress import track
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.alignment import align, unit_frames
from pyasr._steps.estimation import codebook_sizes, reestimate, split_towards
from pyasr._steps.fmllr import adapt_speakers, with_common_transform
from pyasr._steps.mllt import rotate
from pyasr._steps.shard import Speech
from pyasr._steps.statistics import TRAININGS

COMMON = True


@dataclass(frozen=True)
class Schedule:
    """Each word of `rounds` is one update. Its letters say what comes before it:

    s: split Gaussians   a: align   r: rotate (MLLT)   f: adapt speakers (fMLLR)   -: nothing
    """

    label: str
    rounds: str
    gaussians: int
    training: str = "viterbi"


def run_schedule(speech: Speech, model: AcousticModel, schedule: Schedule) -> AcousticModel:
    """Train on speech that is already aligned."""
    rounds = schedule.rounds.split()
    for number, actions in enumerate(track(rounds, schedule.label, len(rounds))):
        if "a" in actions:
            speech = align(speech, model)
        if "r" in actions:
            model = rotate(speech, model)
        if "f" in actions:
            speech, model = adapt_speakers(speech, model), replace(model, speaker_adaptive=True)
        if "s" in actions:
            later_splits = sum("s" in later for later in rounds[number + 1 :])
            sizes = codebook_sizes(model.mixtures, int(schedule.gaussians / 1.6**later_splits))
            model = replace(model, mixtures=split_towards(model.mixtures, sizes))
        # The first update has only the alignment to go by: the model may be flat.
        model = reestimate(model, speech.total(TRAININGS[schedule.training if number else "viterbi"], model))
    if model.speaker_adaptive and COMMON:
        model = with_common_transform(speech, model)
    return replace(model, unit_frames=speech.total(unit_frames, len(model.units)).astype("float32"))
