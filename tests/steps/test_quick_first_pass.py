"""Adapting on a sample of each speaker, with merged Gaussians."""

from collections import Counter
from dataclasses import replace

import numpy as np

from pyasr._lm import uniform
from pyasr._model.mixtures import Mixtures
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.decode import recognition
from pyasr._steps.shards.subsets import sample_of_speakers


def test_a_merged_gaussian_has_the_moments_of_its_mixture():
    rng = np.random.default_rng(0)
    means, variances = rng.normal(0, 2, (5, 3)), rng.uniform(0.5, 2, (5, 3))
    members, weights = [[2, 3, 4], [0, 1], [2, 3, 4]], [[0.2, 0.3, 0.5], [0.9, 0.1], [0.6, 0.4, 0]]
    merged = Mixtures(means, variances, [0, 2, 5], [1, 0, 1], np.concatenate(weights), np.ones(3)).merged
    for number, (own, shares) in enumerate(zip(members, weights, strict=True)):
        chosen = rng.choice(own, 200_000, p=shares)
        samples = rng.normal(means[chosen], variances[chosen] ** 0.5)
        np.testing.assert_allclose(merged.means[number], samples.mean(axis=0), atol=0.03)
        np.testing.assert_allclose(merged.variances[number], samples.var(axis=0), rtol=0.02)


def test_a_sample_has_just_enough_of_each_speaker(draw):
    speech = draw([60, 3]).speech
    utterances = [each for part in speech.gather(lambda shard: shard.utterances) for each in part]
    ids, seconds = sample_of_speakers(speech, 10), Counter()
    for each in utterances:
        seconds[each.speaker] += each.duration * (each.id in ids)
    assert 10 <= seconds["0"] < 10 + max(each.duration for each in utterances)
    assert {each.id for each in utterances if each.speaker == "1"} <= ids


def test_a_sample_gives_transforms_for_all_of_the_speech(draw, monkeypatch):
    monkeypatch.setattr(recognition.decoder, "SECONDS_TO_ADAPT", 15)
    drawn = draw([150, 40], lambda speaker, frames: frames * (1.25, 0.8)[speaker])
    phones, steps = np.arange(2, 8, dtype=np.int32), np.arange(7, dtype=np.int32)
    vocabulary = Vocabulary(steps, steps, phones, np.zeros(6, np.float32))
    grammar = recognition.Grammar(drawn.model, vocabulary, uniform("aiumns").for_words(list("aiumns")), 0)
    search = replace(recognition.Search(), lm_weight=2)
    adapted = recognition.quick_first_pass(drawn.speech, recognition.DecodingGraph(drawn.model, (grammar,)), search)
    before, after = (drawn.features(drawn.model.projection, each) - drawn.clean for each in (drawn.speech, adapted))
    for speaker in (0, 1):
        own = drawn.speakers == speaker
        assert after[own].std(axis=0).mean() < before[own].std(axis=0).mean() / 2
