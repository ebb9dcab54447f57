import sys

import numpy as np
import pytest
from recorded import record, sweep

from pyasr._corpus import AudioSource, Location, UnusableError, probe_audio, read_samples
from pyasr._corpus.audio.reading import read_header


def encoded(path, form, codec, rate, gains=(1,), channel=None):
    return AudioSource(Location(str(record(path, form, codec, rate, gains=gains))), channel)


@pytest.mark.parametrize("start", [0, 0.25, 1.7])
@pytest.mark.parametrize(
    ("name", "form", "codec", "rate", "delay"),
    [
        ("a.M4A", "mp4", "aac", 44100, 0),
        ("misnamed.wav", "mp4", "alac", 16000, 0),
        ("a.g722", "g722", "g722", 16000, 22),
    ],
)
def test_a_span_is_found_to_the_sample(tmp_path, name, form, codec, rate, delay, start):
    source = encoded(tmp_path / name, form, codec, rate)
    assert read_header(source) == (rate, pytest.approx(3, abs=0.03))
    samples, first = read_samples(source, start, start + 1, 16000), round(16000 * start) - delay
    assert len(samples) == 16000 and probe_audio(source, start, 3)
    errors = {lag: np.std(samples[800:-800] - sweep(16000)[first + lag + 800 :][:14400]) for lag in (-1, 0, 1)}
    assert errors[0] == min(errors.values()) < 0.05


@pytest.mark.parametrize(("channel", "gain"), [(None, 0.75), (2, 0.5)])
def test_channels(tmp_path, channel, gain):
    source = encoded(tmp_path / "a.mp4", "mp4", "alac", 16000, (1, 0.5), channel)
    np.testing.assert_allclose(read_samples(source, 0, 3, 16000), gain * sweep(16000), atol=1e-3)


def test_damage_and_a_missing_package_are_explained(tmp_path, monkeypatch):
    source = encoded(tmp_path / "a.m4a", "mp4", "aac", 16000)
    (tmp_path / "a.m4a").write_bytes((tmp_path / "a.m4a").read_bytes()[:2000])
    with pytest.raises(UnusableError, match="damaged or cut short"):
        read_header(source)
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(UnusableError, match="pip install av"):
        read_header(source)


@pytest.mark.parametrize(
    ("name", "form", "codec", "rate"),
    [("a.wma", "asf", "wmav2", 16000), ("a.mpg", "mpeg", "mp2", 44100), ("a.mka", "matroska", "flac", 16000)],
)
def test_a_span_is_that_part_of_the_whole(tmp_path, name, form, codec, rate):
    source = encoded(tmp_path / name, form, codec, rate)
    whole = read_samples(source, 0, 3, rate)
    np.testing.assert_allclose(read_samples(source, 1.5, 2.5, rate), whole[3 * rate // 2 :][:rate], atol=0.01)
