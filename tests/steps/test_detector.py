"""The detector of speech, on Asterisk's Russian prompts with pauses and noises put in."""

import numpy as np
import pytest
import soundfile

from pyasr._corpus.audio.samples import in_memory
from pyasr._steps.segment import detector
from pyasr._steps.segment.sound import Sound

RATE, PAUSE = 8000, 3


def sound_of(samples):
    return Sound.of(in_memory(samples.astype(np.float32), RATE, name="", speaker=""))


@pytest.fixture(scope="module")
def recording(asterisk):
    """Its samples, and for each 10 ms whether they lie in a prompt."""
    prompts = [soundfile.read(each.audio)[0] for each in asterisk("ru")[::10]]
    parts = [
        part for own in prompts[:16] for part in (own[: min(len(own), 5 * RATE) // 80 * 80], np.zeros(PAUSE * RATE))
    ]
    return np.concatenate(parts), np.concatenate([np.full(len(part) // 80, part.any()) for part in parts])


@pytest.mark.parametrize("noise", ["none", "hiss", "rumble", "hum"])
def test_speech_is_found_and_noise_that_is_nearly_as_loud_is_not(noise, recording):
    samples, is_prompt = recording
    white = np.random.default_rng(0).normal(size=len(samples))
    added = {"none": 0, "hiss": white, "rumble": np.convolve(white, np.ones(16) / 4, "same")}
    added["hum"] = 1.4 * np.sin(2 * np.pi * 100 / RATE * np.arange(len(samples))) + 0.1 * white
    found = sound_of(samples + 0.5 * samples[is_prompt.repeat(80)].std() * added[noise]).is_speech()
    assert found[is_prompt[: len(found)]].mean() > 0.6 and found[~is_prompt[: len(found)]].mean() < 0.03


def test_blocks_and_gain_change_nothing(recording, monkeypatch):
    sound = sound_of(recording[0] + np.random.default_rng(0).normal(0, 0.003, len(recording[0])))
    whole = detector.speech_odds(sound.heard, sound.cepstra)
    monkeypatch.setattr(detector, "_BLOCK", 700)
    np.testing.assert_allclose(detector.speech_odds(sound.heard - 20, sound.cepstra), whole, atol=0.01)


@pytest.mark.parametrize("steps", [0, 1, 2, 3, 500])
def test_audio_of_no_use_has_no_speech(steps):
    found = Sound(np.full(steps, np.nan), np.zeros((steps, 24), np.float32)).is_speech()
    assert found.tolist() == [False] * steps
