import shlex
import threading

import pytest
from recorded import record

from pyasr._base.progress import Cancelled, Listener, listening
from pyasr._corpus import AudioSource, Location, read_corpus, read_samples
from pyasr._corpus.audio import reading, tracks
from pyasr._corpus.folders.transcripts import Transcripts


@pytest.fixture
def stops_after_one(monkeypatch):
    """Cancels the work during its first call of a function, which must then be the only one."""

    def check(owner, name, work):
        listener, calls, function = Listener(), [], getattr(owner, name)

        def cancelling(*arguments, **named):
            calls.append(listener.cancel())
            return function(*arguments, **named)

        monkeypatch.setattr(owner, name, cancelling)
        with pytest.raises(Cancelled), listening(listener):
            work()
        assert len(calls) == 1

    return check


@pytest.mark.parametrize(
    ("files", "owner", "name"),
    [
        ({}, reading, "_open"),
        ({"wav.scp": "a a.wav\nb b.wav"}, reading, "_open"),
        ({"a.txt": "one", "b.txt": "two"}, Transcripts, "_read"),
    ],
)
def test_reading_stops_between_files(put, stops_after_one, files, owner, name):
    folder = put({"a.wav": 1, "b.wav": 1, **files})
    stops_after_one(owner, name, lambda: read_corpus(folder, need_text=False))


def test_reading_stops_within_a_long_file(put, stops_after_one):
    source = AudioSource(Location(str(put({"a.wav": 1100}) / "a.wav")))
    stops_after_one(reading._Sound, "read", lambda: read_samples(source, 0, 1100, 1000))


def test_surveying_a_sound_track_stops_and_can_be_done_again(tmp_path, stops_after_one):
    record(tmp_path / "a.m4a", "mp4", "aac", 16000)
    stops_after_one(tracks.Track, "decoded", lambda: read_corpus(tmp_path, need_text=False))
    assert read_corpus(tmp_path, need_text=False).utterances[0].end == pytest.approx(3, abs=0.1)


@pytest.mark.posix
def test_a_command_is_stopped(put):
    folder, listener = put({"a.wav": 1}), Listener()
    put({"wav.scp": f"a sleep 20; touch {shlex.quote(str(folder / 'ended'))} |"})
    with pytest.raises(Cancelled), listening(listener):
        threading.Timer(0.1, listener.cancel).start()
        read_corpus(folder, need_text=False, allow_commands=True)
    assert not (folder / "ended").exists()
