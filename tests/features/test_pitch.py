import numpy as np
import parselmouth
import pytest
import soxr
from oracles import voicing_and_log_pitch
from scipy.signal import butter, lfilter

from pyasr._core.features import pitch_features
from pyasr._features.pitch import PITCH_FEATURES, Pitch

RATE = 16000


def voice(hertz):
    """Pulses at a pitch given for each sample, through two formants, in some noise."""
    samples = np.diff(np.floor(np.cumsum(hertz) / RATE), prepend=0)
    for formant in (600, 1400):
        samples = lfilter([1], [1, -2 * 0.97 * np.cos(2 * np.pi * formant / RATE), 0.97**2], samples)
    samples = (samples - samples.mean()) / samples.std()
    return 0.1 * (samples + np.random.default_rng(0).normal(0, 0.1, len(samples)))


def tracked(samples):
    return Pitch().compute(soxr.resample(samples, RATE, Pitch.rate).astype(np.float32))


@pytest.mark.parametrize("middle", [85, 130, 220, 310])
def test_a_gliding_voice_is_tracked_as_praat_tracks_it(middle):
    samples = voice(middle * np.exp(0.15 * np.sin(2 * np.pi * 1.5 * np.arange(2 * RATE) / RATE)))
    praat = parselmouth.Sound(samples, RATE).to_pitch(0.01, 60, 500)
    track = tracked(samples)[10:-10]
    theirs = np.interp((np.arange(len(track)) + 10.5) * 0.01, praat.xs(), praat.selected_array["frequency"])
    assert np.quantile(np.abs(np.log(track[:, 1] / theirs)), 0.95) < 0.02
    assert np.median(track[:, 0]) > 0.7


def test_noise_is_not_periodic_and_silence_is_no_trouble():
    assert np.median(tracked(np.random.default_rng(0).normal(0, 0.1, RATE))[:, 0]) < 0.4
    for samples in (np.zeros(RATE), np.zeros(200), np.zeros(0)):
        assert np.isfinite(tracked(samples)).all()


def test_one_tune_gives_the_same_features_in_a_low_voice_and_a_high_one():
    tune = np.exp(0.15 * np.sin(2 * np.pi * np.arange(2 * RATE) / RATE))
    low, high = (pitch_features(tracked(voice(middle * tune)), np.log(middle))[10:-10] for middle in (100, 220))
    assert low.shape[1] == PITCH_FEATURES
    np.testing.assert_allclose(low[:, 1], np.log(tune[80::160])[10 : 10 + len(low)], atol=0.03)
    np.testing.assert_allclose(low[:, 1:3], high[:, 1:3], atol=0.04)


def test_rumble_in_the_pauses_is_no_voice():
    rumble = lfilter(*butter(4, 70, fs=RATE), np.random.default_rng(1).normal(0, 1, 3 * RATE))
    samples = np.pad(voice(np.full(RATE, 200)), RATE) + 0.02 * rumble / rumble.std()
    voicing, logs = voicing_and_log_pitch(tracked(samples))
    assert np.exp(voicing @ logs / voicing.sum()) == pytest.approx(200, rel=0.02)
