"""Perturbed copies of speech."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from pyasr._base.errors import InputError
from pyasr._corpus import Perturbation, Skipped, read_corpus
from pyasr._features import Mfcc, feature_key
from pyasr._features.perturbation import perturbed
from pyasr._steps.shards.augmentation import augmented, originals, perturbation, usual_copies
from pyasr._steps.shards.speech import Item

RATE = 8000
TONE = np.sin(2 * np.pi * 500 * np.arange(2 * RATE) / RATE).astype(np.float32)


@pytest.fixture
def items(target_train):
    return [Item(utterance, 0) for utterance in read_corpus(target_train.folder, need_text=True).utterances]


def test_faster_speech_is_shorter_and_higher():
    faster = perturbed(TONE, RATE, Perturbation(1.25, 0, 0, 1))
    assert len(faster) == len(TONE) / 1.25
    assert np.abs(np.fft.rfft(faster)).argmax() * RATE / len(faster) == pytest.approx(625, abs=1)


def test_noise_has_its_level():
    noise = perturbed(TONE, RATE, Perturbation(1, 0, 0.1, 1)) - TONE
    assert noise.std() / TONE.std() == pytest.approx(0.1, rel=0.15)


def test_a_room_dies_away_by_sixty_decibels_in_its_time():
    echo = perturbed(np.eye(1, RATE, dtype=np.float32)[0], RATE, Perturbation(1, 0.8, 0, 1))
    early, late = (echo[int(RATE * at) : int(RATE * (at + 0.1))].std() for at in (0.1, 0.5))
    assert 20 * np.log10(early / late) == pytest.approx(30, abs=1.5)
    assert echo.argmax() == 0  # so no time moves


@pytest.mark.parametrize("rate", [8000, 16000])
@pytest.mark.parametrize("seed", range(12))
def test_a_channel_moves_nothing_in_time_and_repeats(seed, rate):
    burst = np.random.default_rng(0).normal(0, 0.1, rate).astype(np.float32) * (abs(np.arange(rate) / rate - 0.5) < 0.1)
    heard, again = (perturbed(burst, rate, Perturbation(1, 0, 0, seed, channel=True)) for _ in range(2))
    assert np.array_equal(heard, again) and len(heard) == rate and not np.allclose(heard, burst, atol=0.01)
    assert np.average(np.arange(rate) / rate, weights=heard**2) == pytest.approx(0.5, abs=0.015)


@pytest.mark.parametrize("samples", [np.zeros(0), np.zeros(900), np.ones(1), np.ones(900)], ids=len)
def test_any_condition_takes_the_least_audio(samples):
    for seed in range(20):
        assert np.isfinite(perturbed(samples.astype(np.float32), RATE, perturbation(seed, faster=True))).all()


def test_a_copy_changes_its_condition_and_its_speaker_together(items):
    long = [replace(each, utterance=replace(each.utterance, speaker="one", end=10)) for each in items]
    copies = [item.utterance for item in augmented(long, 1) if item.utterance.perturbation]
    runs = [len(list(run)) for _, run in groupby(copies, lambda each: (each.speaker, each.perturbation))]
    assert runs == [3] * 10 == list(Counter(each.speaker for each in copies).values())
    assert len({each.perturbation for each in copies}) == 10


def test_each_copy_is_a_speaker_with_features_of_its_own(items):
    copies = [item.utterance for item in augmented(items, 2)]
    assert len(copies) == 3 * len(items) and len({each.speaker for each in copies}) == 3 * 3
    first = [each for each in copies if each.source == copies[0].source]
    assert len({feature_key(Mfcc(), [each]) for each in first}) == 3
    assert first[0].perturbation is None and first[1].perturbation.speed < 1 < first[2].perturbation.speed
    assert originals([Skipped(each.id, "") for each in first]) == [Skipped(first[0].id, "")]


@pytest.mark.parametrize(("minutes", "copies"), [(2, 4), (15, 2), (25, 1), (45, 0), (500, 0)])
def test_less_speech_gets_more_copies(minutes, copies, items):
    assert usual_copies([replace(items[0].utterance, end=60 * minutes)], Mfcc()) == copies


def test_given_features_cannot_be_perturbed(items):
    given = [replace(items[0], utterance=replace(items[0].utterance, rate=0))]
    assert usual_copies([item.utterance for item in given], Mfcc()) == 0
    with pytest.raises(InputError, match="only features"):
        augmented(given, 1)
