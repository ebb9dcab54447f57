"""Learning from guesses."""

from dataclasses import replace

import numpy as np

from pyasr._lexicon import Variant, Word
from pyasr._lm import uniform
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.decode.recognition import DecodingGraph, Grammar, Search, batches
from pyasr._steps.decode.self_training import FOLDS, _fold_sums, learn_from_guesses


def recognizer_of(model):
    units = model.units[2:]
    vocabulary = Vocabulary.of([Word(unit, (Variant((unit,), (unit,)),)) for unit in units], model.units)
    return DecodingGraph(model, (Grammar(model, vocabulary, uniform(units).for_words(units), 0),))


def test_a_fold_learns_nothing_from_the_frames_that_it_will_decode(draw):
    drawn = draw([900])
    starts = list(drawn.speech.gather(lambda shard: shard.block.starts))
    folds = np.concatenate(
        [[n % FOLDS] * (batch[-1] - batch[0]) for own in starts for n, batch in enumerate(batches(own))]
    )
    sums, features = drawn.speech.total(_fold_sums, drawn.model), drawn.features(drawn.model.projection)
    assert set(folds) == set(range(FOLDS))
    for fold in range(FOLDS):
        expected = np.zeros(drawn.model.mixtures.means.shape)
        np.add.at(expected, drawn.states[folds != fold], features[folds != fold])
        np.testing.assert_allclose(sums.without(fold, drawn.model).sums, expected, rtol=1e-3, atol=0.05)


def test_the_means_move_to_the_speech_unless_there_is_too_little(draw):
    drawn = draw([200])
    truth = drawn.model.mixtures
    heard = np.unique(drawn.states)
    centres = np.stack([drawn.features(drawn.model.projection)[drawn.states == state].mean(axis=0) for state in heard])
    wrong = truth.means + np.random.default_rng(0).normal(0, 0.4, truth.means.shape)
    start = recognizer_of(replace(drawn.model, mixtures=replace(truth, means=wrong)))
    _, learnt = learn_from_guesses(drawn.speech, start, Search(lm_weight=1), 1)
    assert len(learnt.by_fold) == FOLDS
    for mixtures in (scorer.mixtures for scorer in learnt.by_fold):
        assert np.abs(mixtures.means[heard] - centres).mean() < np.abs(wrong[heard] - centres).mean() / 3
    assert learn_from_guesses(draw([5]).speech, start, Search(), 3)[1] is start
