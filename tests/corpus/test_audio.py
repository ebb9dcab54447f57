import tracemalloc

import numpy as np
import pytest
import soundfile

from pyasr._corpus import AudioSource, Location, UnusableError, read_samples
from pyasr._corpus.audio.reading import read_header


def tone(rate, seconds=2):
    return 0.5 * np.sin(2 * np.pi * 441 * np.arange(seconds * rate) / rate)


def saved(path, samples, rate=16000, channel=None, **options):
    soundfile.write(path, samples, rate, **options)
    return AudioSource(Location(str(path)), channel)


def whole(source):
    return read_samples(source, 0, read_header(source)[1], 16000)


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "ULAW"])
def test_any_rate_and_width_give_the_same_span(tmp_path, rate, subtype):
    samples = read_samples(saved(tmp_path / "a.WAV", tone(rate), rate, subtype=subtype), 0.5, 1.5, 16000)
    assert samples.dtype == np.float32
    np.testing.assert_allclose(samples[200:-200], tone(16000)[8200:23800], atol=0.025)


def test_a_recording_of_several_blocks_has_no_seams(tmp_path):
    samples = whole(saved(tmp_path / "a.wav", tone(48000, 25), 48000))
    np.testing.assert_allclose(samples[200:-200], tone(16000, 25)[200:-200], atol=1e-3)


@pytest.mark.parametrize(("channel", "gain"), [(None, 0.75), (1, 1), (2, 0.5)])
def test_channels_are_averaged_or_picked(tmp_path, channel, gain):
    source = saved(tmp_path / "a.wav", np.outer(tone(16000), [1, 0.5]), channel=channel)
    np.testing.assert_allclose(whole(source), gain * tone(16000), atol=1e-4)


def test_a_channel_that_is_not_there_is_named(tmp_path):
    with pytest.raises(UnusableError, match="no channel 2"):
        read_header(saved(tmp_path / "a.wav", tone(16000), channel=2))


@pytest.mark.parametrize("name", ["a.wav", "a.flac"])
def test_a_truncated_file_is_read_as_far_as_it_goes(tmp_path, name):
    source = saved(tmp_path / name, tone(16000))
    content = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) // 2])
    samples = whole(source)
    assert 10000 < len(samples) < 17000
    np.testing.assert_allclose(samples, tone(16000)[: len(samples)], atol=1e-4)


@pytest.mark.parametrize("length", [0, 1000, 10**6, 0xFFFFFFFF])
def test_a_wrong_length_in_a_wav_header_is_ignored(tmp_path, length):
    source = saved(tmp_path / "a.wav", tone(16000))
    content = (tmp_path / "a.wav").read_bytes()
    (tmp_path / "a.wav").write_bytes(content[:40] + length.to_bytes(4, "little") + content[44:])
    np.testing.assert_allclose(whole(source), tone(16000), atol=1e-4)


def test_a_piece_of_a_cut_off_recording_is_read_without_the_rest(tmp_path):
    source = saved(tmp_path / "a.wav", tone(16000, 100))
    content = (tmp_path / "a.wav").read_bytes()
    (tmp_path / "a.wav").write_bytes(content[:40] + bytes(4) + content[44:])
    tracemalloc.start()
    samples = read_samples(source, 98, 99, 16000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(samples, tone(16000, 1), atol=1e-4)
    assert peak < len(content) / 4


def test_a_flac_stream_without_a_length_is_measured(tmp_path):
    source = saved(tmp_path / "a.flac", tone(16000))
    content = (tmp_path / "a.flac").read_bytes()
    (tmp_path / "a.flac").write_bytes(content[:22] + bytes(4) + content[26:])
    assert read_header(source) == (16000, 2)


def test_tags_after_the_samples_are_not_sound(tmp_path):
    source = saved(tmp_path / "a.wav", tone(16000))
    with (tmp_path / "a.wav").open("ab") as file:
        file.write(b"LIST\x10\0\0\0INFOINAM\4\0\0\0abc\0")
    assert read_header(source) == (16000, 2)


@pytest.mark.parametrize(
    ("samples", "reason"), [([], "no samples"), ([0.0] * 99, "all zeros"), ([0.1, np.nan], "NaN"), ([0, np.inf], "NaN")]
)
def test_audio_with_no_sound_is_refused(tmp_path, samples, reason):
    with pytest.raises(UnusableError, match=reason):
        whole(saved(tmp_path / "a.wav", np.array(samples), subtype="FLOAT"))


@pytest.mark.parametrize(("name", "subtype"), [("a.wav", "GSM610"), ("a.au", "G721_32"), ("a.mp3", None)])
def test_a_span_is_that_part_of_the_whole_where_seeking_fails_or_garbles(tmp_path, name, subtype):
    time = np.arange(48000) / 8000
    source = saved(tmp_path / name, 0.4 * np.sin(2 * np.pi * (200 + 60 * time) * time), 8000, subtype=subtype)
    everything = read_samples(source, 0, 6, 8000)
    for start in (0.25, 2, 4.5):
        part = everything[int(8000 * start) :][:8000]
        np.testing.assert_allclose(read_samples(source, start, start + 1, 8000), part, atol=1e-4)
