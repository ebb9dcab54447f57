"""A video's sound is read whole, and at the times at which a player gives it."""

import numpy as np
import pytest
from recorded import lag, record, sweep

from pyasr._corpus import AudioSource, Location, UnusableError, probe_audio, read_corpus, read_samples
from pyasr._corpus.audio.reading import read_header

RATE = 48000
DELAY = 0.011  # seconds by which an encoder's first samples precede the picture
CAMERAS = [
    ("a.mp4", "mp4", "aac", "mpeg4", {}),
    ("a.MOV", "mov", "pcm_s16le", "mpeg4", {}),
    ("a.mkv", "matroska", "flac", "mpeg4", {}),
    ("a.MTS", "mpegts", "ac3", "mpeg2video", {"mpegts_m2ts_mode": "1"}),
    ("a.ts", "mpegts", "mp2", "mpeg2video", {}),
    ("a.mpg", "mpeg", "mp2", "mpeg1video", {}),
    ("a.MOD", "vob", "ac3", "mpeg2video", {}),
]


def source(path):
    return AudioSource(Location(str(path)), None)


@pytest.mark.parametrize("late", [0, 1.5, 12])
@pytest.mark.parametrize(("name", "form", "codec", "video", "options"), CAMERAS)
def test_times_are_those_of_the_picture(tmp_path, name, form, codec, video, options, late):
    film = source(record(tmp_path / name, form, codec, RATE, video=video, late=late, **options))
    (utterance,) = read_corpus(tmp_path, need_text=False).utterances
    assert (utterance.start, utterance.end) == pytest.approx((late, 3 + late), abs=0.05)
    assert lag(read_samples(film, 0, 3 + late, 8000), sweep(8000), 8000) == pytest.approx(late, abs=DELAY)
    assert lag(read_samples(film, late + 2, late + 3, 8000), sweep(8000), 8000) == pytest.approx(-2, abs=DELAY)


@pytest.mark.parametrize("pictures", [1, None])
@pytest.mark.parametrize(("name", "form", "codec", "video", "options"), CAMERAS)
def test_every_span_is_that_part_of_the_whole(tmp_path, name, form, codec, video, options, pictures):
    film = source(record(tmp_path / name, form, codec, RATE, seconds=20, video=video, pictures=pictures, **options))
    whole = read_samples(film, 0, 20, RATE)
    for start in (0, 1, 7, 13, 19):
        assert probe_audio(film, start, start + 1)
        np.testing.assert_allclose(read_samples(film, start, start + 1, RATE), whole[start * RATE :][:RATE], atol=0.01)


def test_a_dropout_keeps_later_times_and_is_named(tmp_path, caplog):
    film = source(record(tmp_path / "a.mts", "mpegts", "ac3", RATE, video="mpeg2video", gap=(1, 1.5)))
    assert read_header(film)[1] == pytest.approx(3, abs=0.05)
    assert "missing from 1.0" in caplog.text
    assert lag(read_samples(film, 2, 3, 8000), sweep(8000), 8000) == pytest.approx(-2, abs=DELAY)


def test_a_camcorders_files_joined_end_to_end(tmp_path):
    path = record(tmp_path / "a.mts", "mpegts", "ac3", RATE, video="mpeg2video")
    path.write_bytes(3 * path.read_bytes())
    assert read_header(source(path))[1] == pytest.approx(9, abs=0.1)
    assert lag(read_samples(source(path), 7, 8, 8000), sweep(8000), 8000) == pytest.approx(-1, abs=0.1)


def test_a_playlist_is_not_followed(tmp_path):
    record(tmp_path / "a.mp4", "mp4", "aac", RATE)
    (tmp_path / "b.wav").write_text("ffconcat version 1.0\nfile a.mp4\n")
    with pytest.raises(UnusableError, match="not audio of a known format"):
        read_header(source(tmp_path / "b.wav"))
