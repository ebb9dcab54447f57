import os
import pickle
import shlex
import subprocess
import sys
import unicodedata
from pathlib import Path

import kaldiio
import numpy as np
import pytest
import soundfile

from pyasr._base.errors import InputError
from pyasr._corpus import read_corpus, read_matrix, read_samples


@pytest.fixture
def folder(tmp_path):
    """Recordings a (1 s) and b (2 s), named relative to the data folder's parent."""
    for name, seconds in (("a", 1), ("b", 2)):
        soundfile.write(tmp_path / f"{name}.wav", np.sin(np.arange(8000 * seconds)) / 2, 8000)
    (tmp_path / "data").mkdir()
    write(tmp_path / "data", {"wav.scp": "b b.wav\na\ta.wav", "text": "a One, two\nb three"})
    return tmp_path / "data"


def write(folder, tables):
    for name, text in tables.items():
        (folder / name).write_text(text, encoding="utf-8")


def read(folder, tables=None, need_text=True, **options):
    write(folder, tables or {})
    return read_corpus(folder, need_text=need_text, **options)


def reasons(corpus):
    return {item.id: item.reason for item in corpus.skipped}


def test_without_utt2spk_a_recording_is_a_speaker(folder):
    corpus = read(folder)
    rows = [(u.id, u.speaker, u.recording, u.duration, u.rate, u.text) for u in corpus.utterances]
    assert rows == [("a", "a", "a", 1, 8000, "One, two"), ("b", "b", "b", 2, 8000, "three")]
    assert corpus.recording_seconds == {"a": 1, "b": 2}
    assert pickle.loads(pickle.dumps(corpus)) == corpus


@pytest.mark.parametrize("tables", [{"utt2spk": "a zoe\nb ann"}, {"spk2utt": "zoe a\nann b"}])
def test_utterances_are_sorted_by_speaker(folder, tables):
    assert [(u.speaker, u.id) for u in read(folder, tables).utterances] == [("ann", "b"), ("zoe", "a")]


def test_what_does_not_match_is_named_and_the_rest_goes_on(folder):
    (folder / "empty.wav").touch()
    scp = "a a.wav\na b.wav\nb b.wav\nlost lost.wav\nempty empty.wav\nprose text"
    corpus = read(folder, {"wav.scp": scp, "text": "a x\nlost x\nempty x\nprose x\nmute x"})
    assert [(u.id, u.duration) for u in corpus.utterances] == [("a", 1)]
    expected = {"a": "wav.scp:2 repeats", "b": "no transcript", "lost": "no such file", "empty": "is empty"}
    expected |= {"prose": "is not audio", "mute": "not in wav.scp"}
    assert reasons(corpus).keys() == expected.keys()
    assert all(expected[name] in reason for name, reason in reasons(corpus).items())


def test_text_is_optional_when_not_needed(folder):
    (folder / "text").unlink()
    assert [u.text for u in read(folder, need_text=False).utterances] == [None, None]
    with pytest.raises(InputError, match='no file named "text"'):
        read(folder)


def test_segments(folder):
    segments = "open b 0.5 -1\nover b 1 2.2\nfar b 1 9\nback b 1 0.5\nearly b -1 1\nstray c 0 1"
    corpus = read(folder, {"segments": segments, "text": ""}, need_text=False)
    assert [(u.id, u.speaker, u.start, u.end) for u in corpus.utterances] == [
        ("open", "b", 0.5, 2),
        ("over", "b", 1, 2),
    ]
    assert reasons(corpus).keys() == {"a", "far", "back", "early", "stray"}


def test_ids_and_paths_match_in_any_normal_form(folder):
    decomposed = unicodedata.normalize("NFD", "é 말.WAV")
    (folder.parent / "a.wav").rename(folder / decomposed)
    (utterance,) = read(folder, {"wav.scp": 'é "..\\data\\é 말.WAV"', "text": "e\u0301 x"}).utterances
    assert (utterance.id, utterance.text, utterance.duration) == ("é", "x", 1)


def test_the_working_folder_is_tried_first(folder, monkeypatch):
    (folder.parent / "here").mkdir()
    soundfile.write(folder.parent / "here" / "a.wav", np.zeros(24000), 8000)
    monkeypatch.chdir(folder.parent / "here")
    assert read(folder).recording_seconds == {"a": 3, "b": 2}


@pytest.mark.posix
def test_commands_run_only_when_allowed(folder):
    marker, audio = (shlex.quote(str(folder.parent / name)) for name in ("ran", "a.wav"))
    with pytest.raises(InputError, match=r"wav.scp:1: .*--allow-commands"):
        read(folder, {"wav.scp": f"a touch {marker}; cat {audio} |\nb exit 3 |"})
    assert not (folder.parent / "ran").exists()
    corpus = read(folder, allow_commands=True)
    assert len(read_samples(corpus.utterances[0].source, 0.5, 1, 8000)) == 4000
    assert "status 3" in reasons(corpus)["b"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"wav.scp": ""}, "wav.scp is empty"),
        ({"wav.scp": "a a.wav\nb"}, "wav.scp:2: expected an id"),
        ({"wav.scp": "a lost.wav"}, "no such file: lost.wav"),
        ({"text": "a.wav one"}, 'no id of text .such as "a.wav"'),
        ({"segments": "u a 0"}, "segments:1: expected"),
        ({"segments": "u a 0 0,5"}, 'segments:1: "0,5" is not a time'),
        ({"segments": "u a 0 nan"}, "not a time"),
    ],
)
def test_unusable_tables_are_explained(folder, tables, message):
    with pytest.raises(InputError, match=message):
        read(folder, tables)


@pytest.mark.parametrize(("name", "message"), [("lost", "no such folder"), ("text", "a file"), ("..", "Did you mean")])
def test_what_is_not_a_data_folder_is_explained(folder, name, message):
    with pytest.raises(InputError, match=message):
        read(folder / name)


@pytest.mark.parametrize("options", [{}, {"text": True}, {"compression_method": 2}])
def test_feats_scp_serves_where_there_is_no_audio(folder, options):
    matrices = {"a": np.random.default_rng(0).random((30, 4), np.float32), "b": np.eye(4, dtype=np.float32)}
    kaldiio.save_ark(str(folder / "f.ark"), matrices, scp=str(folder / "feats.scp"), **options)
    assert read(folder).utterances[0].rate == 8000
    (folder / "wav.scp").unlink()
    first = read(folder, {"segments": "a talk 5 5.9", "frame_shift": "0.02"}).utterances[-1]
    assert (first.recording, first.start, first.end) == ("talk", 5, pytest.approx(5.6))
    np.testing.assert_allclose(read_matrix(first.source), matrices["a"], atol=0.01)
    part = read(folder, {"feats.scp": (folder / "feats.scp").read_text().splitlines()[0] + "[2:9,1:2]"}).utterances[0]
    np.testing.assert_allclose(read_matrix(part.source), matrices["a"][2:10, 1:3], atol=0.01)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("[ 0 1.5\n 2 3 ]\n", [[0, 1.5], [2, 3]]),
        (" [\r\n 0 1.5\r\n 2 3 ]\r\n", [[0, 1.5], [2, 3]]),
        ("[ 1 2e-1 ]\nb [ 3 4 ]", [[1, 0.2]]),
    ],
)
def test_a_matrix_in_text_may_be_laid_out_in_any_way(folder, text, rows):
    (folder / "wav.scp").unlink()
    (folder / "f.ark").write_bytes(b"a " + text.encode())
    np.testing.assert_allclose(read_matrix(read(folder, {"feats.scp": "a f.ark:2"}).utterances[0].source), rows)


class Toucher:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_feats_scp_neither_unpickles_nor_runs_commands(folder):
    marker = folder / "ran"
    (folder / "wav.scp").unlink()
    (folder / "f.ark").write_bytes(b"a PKL" + pickle.dumps(Toucher(marker)))
    for entry in ("f.ark:2", f"touch {marker} |", f"| touch {marker}", f"touch {marker} |:0"):
        with pytest.raises(InputError):
            read(folder, {"feats.scp": f"a {entry}"})
    assert not marker.exists()


def test_paths_in_any_script_are_found_in_an_ascii_locale(folder):
    (folder.parent / "a.wav").rename(folder / "말.wav")
    write(folder, {"wav.scp": "a 말.wav", "text": "a größe"})
    program = (
        "import sys; from pyasr._corpus import read_corpus;"
        "print(ascii([(u.text, u.end) for u in read_corpus(sys.argv[1], need_text=True).utterances]))"
    )
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output = subprocess.check_output([sys.executable, "-c", program, folder], env=os.environ | locale, text=True)
    assert output.strip() == ascii([("größe", 1.0)])
