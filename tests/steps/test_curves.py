"""The curves that `train` and `port` leave beside a model."""

import json
from dataclasses import replace

import numpy as np
import pytest

from pyasr import Model
from pyasr._library.inputs import Reader, Resources, open_speech, transcribed
from pyasr._library.learning.gaussians import SETTLING_ROUNDS, SPECIALIZING_ROUNDS
from pyasr._steps.align.alignment import align
from pyasr._steps.train.curves import record_round, recording
from pyasr._steps.train.statistics import along_alignment


def curves_of(model):
    return json.loads(model.with_suffix(".training.json").read_text())


def test_every_round_is_recorded_and_training_gains(trained_model, ported_model):
    trained, ported = curves_of(trained_model), curves_of(ported_model)
    assert list(trained) == ["monophones", "first tree", "second tree"]
    assert len(ported["adapting"]) == len(SETTLING_ROUNDS)
    assert len(ported["specializing"]) == len(SPECIALIZING_ROUNDS)
    for curve in [*trained.values(), *ported.values()]:
        assert curve[-1] > curve[0]


def stretched(shard, matrix):
    return replace(shard, transforms=(matrix,) * len(shard.speakers))


def test_a_change_of_scale_gains_nothing(trained_model, target_train):
    model, reader = Model.load(trained_model)._saved.acoustic, Reader(None, "ipa", None, False)
    corpus = reader.corpus(target_train.folder, need_text=True)
    items, _ = transcribed(corpus.utterances, reader.lexicon(target_train.lexicon), None, 0)
    own, dim = model.mixtures, model.mixtures.dim
    wide = replace(model, mixtures=replace(own, means=2 * own.means, variances=4 * own.variances))
    with open_speech(items, model.units, model.front_end, Resources(jobs=1)) as (speech, _), recording() as curve:
        speech = align(speech, model)
        for frames, scorer in (
            (speech, model),
            (speech, replace(wide, projection=model.projection.followed_by(2 * np.eye(dim)))),
            (speech.apply(stretched, 2 * np.eye(dim, dim + 1, dtype=np.float32)), wide),
        ):
            record_round(frames, scorer, frames.total(along_alignment, scorer))
    assert curve == pytest.approx([curve[0]] * 3, abs=0.01)
