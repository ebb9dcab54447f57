"""Audio that libsndfile would cut short, refuse or cancel is read whole, or named with the remedy."""

import sys

import numpy as np
import pytest
import soundfile
from recorded import lag, record, sweep

from pyasr._corpus import AudioSource, Location, UnusableError, read_samples, read_span
from pyasr._corpus.audio.reading import read_header
from pyasr._corpus.audio.samples import one_channel

RATE = 16000


def source(path, channel=None):
    return AudioSource(Location(str(path)), channel)


def joined(path, *rates, **options):
    parts = []
    for rate in rates:
        soundfile.write(path, sweep(rate), rate, **options)
        parts.append(path.read_bytes())
    path.write_bytes(b"".join(parts))
    return source(path)


@pytest.mark.parametrize("rates", [(RATE, RATE, RATE), (RATE, 48000, RATE)])
@pytest.mark.parametrize(("name", "subtype"), [("a.mp3", None), ("a.ogg", None), ("a.ogg", "OPUS"), ("a.wav", None)])
def test_joined_recordings(tmp_path, monkeypatch, name, subtype, rates):
    audio = joined(tmp_path / name, *rates, subtype=subtype)
    slack = 0.4 if name == "a.mp3" else 0.03  # each MP3 brings its encoder's delay and padding
    assert read_header(audio)[1] == pytest.approx(9, abs=slack)
    for start in (1, 4, 7):
        samples, warning = read_span(audio, start, start + 1, RATE)
        assert len(samples) == RATE and not warning
        assert lag(samples, sweep(RATE), RATE) == pytest.approx(-1, abs=slack)
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(UnusableError, match=r"joined.*pip install av"):
        read_header(audio)


@pytest.mark.parametrize("is_loud_first", [True, False])
def test_an_mp3_that_does_not_state_its_length(tmp_path, is_loud_first):
    halves = [np.random.default_rng(0).uniform(-0.5, 0.5, 5 * RATE), sweep(RATE, 5) / 100]
    soundfile.write(path := tmp_path / "a.mp3", np.concatenate(halves[:: 1 if is_loud_first else -1]), RATE)
    content = path.read_bytes()
    path.write_bytes(content[content.index(content[:2], 100) :])
    assert b"Xing" in content and b"Xing" not in path.read_bytes()
    assert read_header(source(path))[1] == pytest.approx(10, abs=0.2)
    assert len(read_samples(source(path), 9, 10, RATE)) == RATE


@pytest.mark.parametrize(
    ("name", "form", "codec"),
    [
        ("a.m4a", "ipod", "alac"),
        ("a.caf", "caf", "alac"),
        ("a.wv", "wv", "wavpack"),
        ("a.oga", "ogg", "flac"),
        ("a.wav", "wav", "ac3"),
    ],
)
def test_codecs_that_libsndfile_may_lack(tmp_path, name, form, codec):
    audio = source(record(tmp_path / name, form, codec, 48000, gains=(1, 0.5)))
    assert read_header(audio) == (48000, pytest.approx(3, abs=0.1))
    samples = read_samples(audio, 1, 2, RATE)
    assert lag(samples, sweep(RATE), RATE) == pytest.approx(-1, abs=0.01)
    assert np.std(samples) == pytest.approx(0.75 * np.std(sweep(RATE)), rel=0.02)


@pytest.mark.parametrize("name", ["a.flac", "a.ogg", "a.mp3"])
def test_sound_after_damage_is_read_at_its_time(tmp_path, name):
    wanted = sweep(RATE, 20) + np.random.default_rng(0).normal(0, 0.02, 20 * RATE)
    soundfile.write(path := tmp_path / name, wanted, RATE)
    content = bytearray(path.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 3000] = bytes(3000)
    path.write_bytes(content)
    samples, warning = read_span(source(path), 0, read_header(source(path))[1], RATE)
    assert name in warning and "damaged" in warning
    assert len(samples) > 19 * RATE
    if name != "a.mp3":  # whose frames bear no times
        assert lag(samples[17 * RATE :], wanted, RATE) == pytest.approx(-17, abs=0.02)


def test_without_av_the_stretch_that_is_not_read_is_named(tmp_path, monkeypatch):
    soundfile.write(path := tmp_path / "a.flac", sweep(RATE, 10), RATE)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    monkeypatch.setitem(sys.modules, "av", None)
    samples, warning = read_span(source(path), 0, 10, RATE)
    assert f"nothing is read from {len(samples) / RATE:.2f} to 10.00 s" in warning and "pip install av" in warning


@pytest.mark.parametrize(("right", "gain"), [(-1, 1), (-0.7, 0.85), (1, 1), (0, 0.5)])
def test_channels_in_opposite_phase_do_not_cancel(tmp_path, right, gain):
    stereo = np.outer(sweep(RATE), [1, right])
    soundfile.write(tmp_path / "a.wav", stereo, RATE)
    record(tmp_path / "a.m4a", "ipod", "alac", RATE, gains=(1, right))
    for samples in (*(read_samples(source(path), 0, 3, RATE) for path in tmp_path.iterdir()), one_channel(stereo.T)):
        np.testing.assert_allclose(samples, gain * sweep(RATE), atol=1e-3)
    np.testing.assert_allclose(read_samples(source(tmp_path / "a.wav", 1), 0, 3, RATE), sweep(RATE), atol=1e-3)
