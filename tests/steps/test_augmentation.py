"""Perturbed copies of speech."""

from dataclasses import replace

import numpy as np
import pytest

from pyasr._base.errors import InputError
from pyasr._corpus import Perturbation, Skipped, read_corpus
from pyasr._features import Mfcc, feature_key
from pyasr._features.perturbation import perturbed
from pyasr._steps.shards.augmentation import augmented, originals, usual_copies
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
