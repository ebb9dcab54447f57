"""The guard by itself. test_overwriting.py holds the commands to it."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from pyasr import InputError
from pyasr._guard import LANGUAGE_MODEL, MODEL, PAGE, Guard, replacing

RECORD = ".pyasr-written.json"


def write(folder, files, inputs=()):
    """None stands for a file that the run has nothing for."""
    with Guard.of_folder(folder, [], inputs).writing() as draft:
        for name, text in files.items():
            path = draft.path(name)
            if text is not None:
                path.write_text(text)


def shown(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != RECORD}


def test_its_own_files_are_replaced_and_removed_in_silence(tmp_path, caplog):
    write(tmp_path / "a", {"text": "1", "skipped.tsv": "x"})
    write(tmp_path / "a", {"text": "2", "skipped.tsv": None})
    write(tmp_path / "b", {"text": "2"})
    assert shown(tmp_path / "a") == {"text": "2"} and not caplog.text
    assert (tmp_path / "a" / RECORD).read_bytes() == (tmp_path / "b" / RECORD).read_bytes()
    assert json.loads((tmp_path / "a" / RECORD).read_text()) == {"sha256": {"text": hashlib.sha256(b"2").hexdigest()}}


def test_each_edit_gets_a_name_of_its_own(tmp_path, caplog):
    write(tmp_path, {"story.eaf": "new", "skipped.tsv": "x"})
    (tmp_path / "skipped.tsv").write_text("notes")
    (tmp_path / "text").write_text("mine")
    for edit in ("one", "two"):
        before = (tmp_path / "story.eaf").stat()
        (tmp_path / "story.eaf").write_text(edit)
        os.utime(tmp_path / "story.eaf", ns=(before.st_atime_ns, before.st_mtime_ns))  # same size and time
        write(tmp_path, {"story.eaf": "new", "text": "new", "skipped.tsv": None})
    assert shown(tmp_path) == {
        **{"story.eaf": "new", "story.kept-1.eaf": "one", "story.kept-2.eaf": "two"},
        **{"text": "new", "text.kept-1": "mine", "skipped.kept-1.tsv": "notes"},
    }
    assert (
        f"story.eaf has changed since pyasr wrote it, so it is kept as {tmp_path / 'story.kept-2.eaf'}" in caplog.text
    )
    assert "text is not on record" in caplog.text and len(caplog.records) == 4


def test_a_kept_file_is_not_given_the_name_of_an_output(tmp_path):
    (tmp_path / "a.eaf").write_text("mine")
    write(tmp_path, {"a.eaf": "1", "a.kept-1.eaf": "2"})
    assert shown(tmp_path) == {"a.eaf": "1", "a.kept-1.eaf": "2", "a.kept-2.eaf": "mine"}


def test_many_kept_files_are_counted(tmp_path, caplog):
    for number in range(25):
        (tmp_path / f"{number}.srt").write_text("mine")
    write(tmp_path, {f"{number}.srt": "new" for number in range(25)})
    assert len(caplog.records) == 11 and "15 more files" in caplog.text and len(shown(tmp_path)) == 50


@pytest.mark.parametrize("record", [None, b"", b"\xff{", b"[1]", b'{"sha256": 1}', b'{"sha256": {"a": [1]}}', "folder"])
def test_without_a_sound_record_only_equal_files_are_replaced(record, tmp_path):
    write(tmp_path, {"a": "1", "b": "1"})
    (tmp_path / RECORD).unlink()
    if record == "folder":
        (tmp_path / RECORD).mkdir()
    elif record is not None:
        (tmp_path / RECORD).write_bytes(record)
    write(tmp_path, {"a": "1", "b": "2"})
    assert shown(tmp_path) == {"a": "1", "b": "2", "b.kept-1": "1"}


def test_a_copied_record_vouches_only_for_the_same_bytes(tmp_path):
    write(tmp_path / "out", {"a": "1", "b": "1"})
    copy = shutil.copytree(tmp_path / "out", tmp_path / "copy")
    (copy / "b").write_text("mine")
    write(copy, {"a": "2", "b": "2"})
    assert shown(copy) == {"a": "2", "b": "2", "b.kept-1": "mine"} and shown(tmp_path / "out") == {"a": "1", "b": "1"}


def test_an_edit_is_kept_however_late_it_comes(tmp_path, monkeypatch):
    write(tmp_path, {"a": "1"})
    real = replacing.content_hash

    def hash_then_edit(path):
        digest = real(path)
        if path == tmp_path / "a":
            path.write_text("late")
        return digest

    monkeypatch.setattr(replacing, "content_hash", hash_then_edit)
    write(tmp_path, {"a": "2"})
    assert shown(tmp_path) == {"a": "2", "a.kept-1": "late"}


def test_an_input_stays_even_if_it_is_saved_anew_during_the_run(tmp_path, caplog):
    write(tmp_path, {"map": "1", "stale": "1"})
    with Guard.of_folder(tmp_path, [], [tmp_path / "map", [str(tmp_path / "stale")]]).writing() as draft:
        (tmp_path / "saved").write_text("mine")
        (tmp_path / "saved").replace(tmp_path / "map")
        draft.path("map").write_text("2")
        draft.path("stale")
    assert shown(tmp_path) == {"map": "mine", "stale": "1"} and not caplog.text


@pytest.mark.posix
def test_links_and_folders_in_the_way_lose_nothing(tmp_path, caplog):
    (out := tmp_path / "out").mkdir()
    (tmp_path / "mine").write_text("mine")
    (out / "link").symlink_to("../mine")
    (out / "broken").symlink_to("nowhere")
    (out / "folder").mkdir()
    write(out, dict.fromkeys(["link", "broken", "folder"], "new"))
    assert [(out / name).read_text() for name in ("link", "broken", "link.kept-1")] == ["new", "new", "mine"]
    assert (out / "broken.kept-1").is_symlink() and (out / "folder").is_dir() and "is a folder" in caplog.text
    with pytest.raises(InputError, match="this is a folder"):
        Guard.of_folder(out, ["folder"])


def test_runs_that_share_a_folder_remember_each_other(tmp_path, caplog):
    def run(name):
        for number in range(10):
            write(tmp_path / "new", {name: str(number)})

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(run, "abcd"))
    assert shown(tmp_path / "new") == dict.fromkeys("abcd", "9") and not caplog.text


DYING = """
import os, sys
from pathlib import Path
from pyasr._guard import Guard
real = Path.replace
def replace(path, target):
    if target.name == "b":
        os._exit(130)
    return real(path, target)
Path.replace = replace
with Guard.of_folder(sys.argv[1], []).writing() as draft:
    for name in "ab":
        draft.path(name).write_text("2")
"""


def test_a_process_that_ends_halfway_leaves_both_old_and_new_on_record(tmp_path, caplog):
    write(tmp_path, {"a": "1", "b": "1"})
    assert subprocess.run([sys.executable, "-c", DYING, tmp_path], check=False).returncode == 130
    assert [(tmp_path / name).read_text() for name in "ab"] == ["2", "1"]
    write(tmp_path, {"a": "3", "b": "3"})
    assert not list(tmp_path.glob("*kept*")) and not caplog.text


def test_ctrl_c_changes_all_or_nothing(tmp_path, monkeypatch):
    write(tmp_path, {"a": "1", "b": "1"})
    (tmp_path / "b").write_text("mine")
    with pytest.raises(KeyboardInterrupt), Guard.of_folder(tmp_path, []).writing() as draft:
        draft.path("a").write_text("2")
        raise KeyboardInterrupt
    assert shown(tmp_path) == {"a": "1", "b": "mine"}
    real, waiting = Path.replace, ["b"]

    def replace(path, target):
        if target.name in waiting:
            waiting.clear()
            raise KeyboardInterrupt
        return real(path, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, {"a": "2", "b": "2"})
    assert shown(tmp_path) == {"a": "2", "b": "2", "b.kept-1": "mine"}


NAMES = st.sampled_from(["a", "a.kept-1", "b.eaf"])
RUNS = st.dictionaries(NAMES, st.sampled_from(["1", "2", None]))


@given(st.lists(NAMES | RUNS | st.just(RECORD), max_size=10))
def test_no_history_loses_an_edit(history):
    """A name is an edit of that file, and a dictionary a run."""
    with TemporaryDirectory() as place:
        folder, edits = Path(place), set()
        for number, event in enumerate(history):
            if isinstance(event, dict):
                write(folder, event)
                files = shown(folder)
                assert edits <= set(files.values())
                assert all(files[name] == text for name, text in event.items() if text)
            else:
                (folder / event).write_text(f"edit {number}")
                edits = {text for text in shown(folder).values() if text.startswith("edit")}


@pytest.mark.posix
@pytest.mark.parametrize("spelling", ["in.arpa", "./sub/../in.arpa", "new/../in.arpa", "soft", "hard", "door/in.arpa"])
def test_an_input_is_known_by_any_path(spelling, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.arpa").write_text("\\data\\\n")
    Path("sub").mkdir()
    Path("soft").symlink_to("in.arpa")
    Path("hard").hardlink_to("in.arpa")
    Path("door").symlink_to(".")
    Guard.of_file(spelling, LANGUAGE_MODEL)
    for given_as in ("in.arpa", "soft"):
        with pytest.raises(InputError, match="an input of the run"):
            Guard.of_file(spelling, LANGUAGE_MODEL, [given_as])


@pytest.mark.parametrize(("kind", "suffix"), [(MODEL, ".model"), (LANGUAGE_MODEL, ".arpa"), (PAGE, ".html")])
@pytest.mark.posix
def test_another_kind_of_file_is_refused(kind, suffix, tmp_path):
    for name, form in {"a.wav": "WAV", "sound": "FLAC", f"misnamed{suffix}": "WAV"}.items():
        soundfile.write(tmp_path / name, np.zeros(100), 8000, format=form)
    for name, text in {"lexicon": "ka\tk a\n", "a.txt": "yes", "a.eaf": "<?xml?>"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / f"link{suffix}").symlink_to("lexicon")
    os.mkfifo(tmp_path / "pipe")
    for path in [*tmp_path.iterdir(), tmp_path / RECORD, tmp_path / "new/../a.wav"]:
        with pytest.raises(InputError, match=f"is not {kind.name}"):
            Guard.of_file(path, kind)

    (tmp_path / "empty.tmp").touch()
    (tmp_path / f"damaged{suffix}").write_text("who knows what")
    for name in ("empty.tmp", f"damaged{suffix}"):
        with Guard.of_file(tmp_path / name, kind).writing() as draft:
            draft.file.write_text("new")
    assert [path.name for path in tmp_path.glob("*kept*")] == [f"damaged.kept-1{suffix}"]
