"""An interrupted run goes on from its last finished stage, and never leaves an output half written."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import pyasr
from pyasr._base.progress import listening
from pyasr._library.learning import stages

KILL = 9  # Windows has no name for it
# The command line, which at a given stage says so and enters a call that, like the core's, no signal cuts short.
STALLING = """
import ctypes, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a child of a background job would ignore it
from pyasr._cli import display, main
def advance(self, label, done, total):
    if label == "second-tree":
        print("stalled", flush=True)
        mutex, libc = ctypes.create_string_buffer(256), ctypes.CDLL(None)
        libc.pthread_mutex_init(mutex, None)
        libc.pthread_mutex_lock(mutex), libc.pthread_mutex_lock(mutex)
display.Lines.advance = advance
main()
"""


@pytest.fixture
def checkpoints(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "pyasr" / "checkpoints"


@pytest.fixture
def train(target_train, checkpoints, tmp_path, caplog):
    """Trains into tmp_path/model, and returns the stages that it took over from an earlier run."""

    def run(corpus=target_train.folder, **flags):
        caplog.clear()
        pyasr.train(corpus, tmp_path / "model", lexicon=corpus / target_train.lexicon.name, **flags)
        return taken_over(caplog)

    return run


def taken_over(caplog):
    return re.findall(r'finished the stage "(.*?)"', caplog.text)


@contextmanager
def interrupted_at(stage):
    def interrupt(label, done, total):
        if label == stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), listening(interrupt):
        yield


@contextmanager
def full_disk(folder, room=0):
    """Files opened for writing under `folder`, after the first `room`, are left with a byte and fail."""
    opened, real = [], Path.open

    def open_file(path, mode="r", *arguments, **keywords):
        if "w" in mode and folder in path.parents:
            opened.append(path)
            if len(opened) > room:
                with real(path, "w") as file:
                    file.write("x")
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(path, mode, *arguments, **keywords)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "open", open_file)
        yield


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (KILL, -KILL)])
@pytest.mark.posix
def test_a_signalled_process_is_resumed(sent, status, train, target_train, trained_model, checkpoints, tmp_path):
    output = tmp_path / "model"
    output.write_text("old")
    command = [sys.executable, "-c", STALLING, "train", target_train.folder, "--lexicon", target_train.lexicon]
    with subprocess.Popen([*command, "-o", output], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"stalled\n"
            process.send_signal(sent)
            assert b"Traceback" not in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode, output.read_text()) == (status, "old")
    assert train(jobs=1) == ["monophones", "first tree"]
    assert output.read_bytes() == trained_model.read_bytes()
    assert not contents(checkpoints)


def test_port_is_resumed_for_the_same_source_only(
    target_train, source_model, trained_model, ported_model, checkpoints, tmp_path, caplog
):
    def port(source):
        pyasr.port(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, model=source)

    with interrupted_at("specializing"):
        port(source_model)
    port(trained_model)
    assert not taken_over(caplog)
    port(source_model)
    assert taken_over(caplog)
    assert (tmp_path / "model").read_bytes() == ported_model.read_bytes()
    assert (tmp_path / "model.training.json").read_text() == ported_model.with_suffix(".training.json").read_text()


def edit(path, change):
    path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")


def repeat_last_word(text):
    return f"{text.rstrip()} {text.split()[-1]}\n"


@pytest.mark.parametrize("change", ["none", "text", "speakers", "lexicon", "audio", "flag", "code"])
def test_changes_are_noticed(change, train, target_train, tmp_path, monkeypatch, caplog):
    corpus, flags = shutil.copytree(target_train.folder, tmp_path / "corpus"), {}
    edit(corpus / "wav.scp", lambda text: text.replace(str(target_train.folder), str(corpus)))
    with interrupted_at("first-tree"):
        train(corpus)
    if change == "text":
        edit(corpus / "text", repeat_last_word)
    elif change == "speakers":
        edit(corpus / "utt2spk", lambda text: text.rstrip() + "z\n")
    elif change == "lexicon":
        edit(corpus / target_train.lexicon.name, repeat_last_word)
    elif change == "audio":
        os.utime(next(corpus.rglob("*.wav")), (0, 0))
    elif change == "flag":
        flags["gaussians"] = 77
    elif change == "code":
        monkeypatch.setattr("pyasr._execution.remote.source_fingerprint", lambda: "edited")
    with interrupted_at("first-tree" if change == "none" else "monophones"):
        train(corpus, **flags)
    assert taken_over(caplog) == (["monophones"] if change == "none" else [])


def test_a_damaged_checkpoint_is_ignored(train, trained_model, checkpoints, tmp_path):
    with interrupted_at("first-tree"):
        train()
    (path,) = checkpoints.glob("*.model")
    path.write_bytes(path.read_bytes()[:-40] + bytes(40))
    assert train() == []
    assert (tmp_path / "model").read_bytes() == trained_model.read_bytes()


def test_stale_files_are_trimmed(train, checkpoints, monkeypatch):
    monkeypatch.setattr(stages, "KEPT_BYTES", 10)
    checkpoints.mkdir(parents=True)
    growing, abandoned = (f".{32 * digit}.partial" for digit in "01")
    days_and_sizes = {
        "new.model": (1, 5),
        "old.model": (15, 0),
        "large.model": (2, 6),
        growing: (0, 1),
        abandoned: (2, 1),
    }
    for name, (days, size) in days_and_sizes.items():
        path = checkpoints / name
        path.write_bytes(bytes(size))
        os.utime(path, 2 * (path.stat().st_mtime - days * 24 * 3600,))
    with interrupted_at("monophones"):
        train()
    assert set(contents(checkpoints)) == {"new.model", growing}


def test_a_full_cache(train, trained_model, checkpoints, tmp_path):
    with full_disk(checkpoints.parent), pytest.raises(pyasr.InputError, match="feature cache: No space"):
        train()
    with full_disk(checkpoints, room=1), pytest.raises(pyasr.InputError, match="checkpoint: No space"):
        train()
    assert not list(tmp_path.rglob("*.partial"))
    assert train() == ["monophones"]
    assert (tmp_path / "model").read_bytes() == trained_model.read_bytes()


def test_a_full_disk_under_the_model(target_train, trained_model, checkpoints, tmp_path, caplog):
    output = tmp_path / "out" / "model"
    output.parent.mkdir()
    output.write_text("old")
    with full_disk(output.parent), pytest.raises(OSError, match="No space") as failure:
        pyasr.train(target_train.folder, output, lexicon=target_train.lexicon)
    assert failure.value.filename == str(output)
    assert contents(output.parent) == {"model": b"old"}
    pyasr.train(target_train.folder, output, lexicon=target_train.lexicon)
    assert taken_over(caplog)[-1] == "second tree"
    assert output.read_bytes() == trained_model.read_bytes()


@pytest.mark.parametrize("command", ["decode", "align"])
def test_an_output_folder_is_all_old_or_all_new(command, target_test, trained_model, tmp_path):
    folder = tmp_path / "out"

    def run():
        getattr(pyasr, command)(target_test.folder, folder, model=trained_model, adapt=False)

    with full_disk(tmp_path, room=1), pytest.raises(OSError, match="No space"):
        run()
    assert not contents(tmp_path)
    run()
    new = contents(folder) | {"notes": b"old"}
    for name in new:
        (folder / name).write_text("old")
    with full_disk(tmp_path, room=1), pytest.raises(OSError, match="No space"):
        run()
    assert contents(folder) == dict.fromkeys(new, b"old")
    run()
    kept = {name: content for name, content in contents(folder).items() if ".kept-1" in name}
    assert list(kept.values()) == [b"old"] * len(kept) and contents(folder).keys() == (new | kept).keys()
    for name in (name for name in new if not name.startswith(".")):  # a table keeps the rows that it does not know
        assert contents(folder)[name].removeprefix(b"old\n") == new[name]
