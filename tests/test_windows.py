"""What only Windows does: it holds on to open files, and has drives, reserved names and a limit on paths."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path
from threading import Timer
from xml.etree.ElementTree import Element

import pytest

import pyasr
from pyasr._base.files import IS_WINDOWS, cache_folder, write_text
from pyasr._guard import LANGUAGE_MODEL, Guard
from pyasr._output import safe_file_name
from pyasr._output.elan.links import _point

pytestmark = pytest.mark.skipif(not IS_WINDOWS, reason="only on Windows")

# The command line, which gets a Ctrl-C while it waits for work that only the signal to stop can end.
INTERRUPTED = """
import signal, sys, time
from pyasr._cli import interrupt, main
from pyasr._base.progress import check_cancelled
from pyasr._features import Mfcc
def compute(self, samples):
    time.sleep(0.5)
    signal.raise_signal(signal.SIGINT)
    while True:
        check_cancelled()
        time.sleep(0.01)
Mfcc.compute, interrupt._SECONDS_TO_CLEAN_UP = compute, 1000
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def command(*arguments, start=("-m", "pyasr"), **variables):
    line = [sys.executable, *start, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, encoding="utf-8", env=os.environ | variables, timeout=120)


def write(folder, **files):
    with Guard.of_folder(folder, []).writing() as draft:
        for name, text in files.items():
            path = draft.path(name)
            if text is not None:
                path.write_text(text)


def shown(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if not path.name.startswith(".")}


def test_a_file_that_is_open_elsewhere_stays_and_the_new_one_goes_beside_it(tmp_path, caplog):
    write(tmp_path, story="old", stale="old", other="old")
    with (tmp_path / "story").open(), (tmp_path / "stale").open():
        write(tmp_path, story="new", stale=None, other="new")
    assert shown(tmp_path) == {"story": "old", "story.new-1": "new", "stale": "old", "other": "new"}
    assert "story is open in another program" in caplog.text and "stale is of an earlier run" in caplog.text
    caplog.clear()
    write(tmp_path, story="newer", stale=None, other="newer")
    assert shown(tmp_path) == {"story": "newer", "story.new-1": "new", "other": "newer"} and not caplog.text


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path):
    write_text(path := tmp_path / "text", "old")
    Timer(0.1, path.open().close).start()
    write_text(path, "new\n")
    assert path.read_bytes() == b"new\n"


def test_an_input_is_known_in_any_case(tmp_path):
    (tmp_path / "in.arpa").write_text("\\data\\\n")
    with pytest.raises(pyasr.InputError, match="an input of the run"):
        Guard.of_file(tmp_path / "IN.ARPA", LANGUAGE_MODEL, [tmp_path / "in.arpa"])


def test_reserved_names_are_escaped():
    names = ["con", "Aux.1", "com1", "nul .x", "cone", "com10"]
    assert list(map(safe_file_name, names)) == ["%63on", "%41ux.1", "%63om1", "%6Eul .x", "cone", "com10"]


def test_a_recording_on_another_drive_has_only_its_whole_path():
    link = Element("MEDIA_DESCRIPTOR", RELATIVE_MEDIA_URL="./old.wav")
    _point(link, "MEDIA", Path("Q:/field/a b.wav"), Path("R:/out"))
    assert link.attrib == {"MEDIA_URL": "file:///Q:/field/a b.wav"}


def test_the_cache_is_among_the_local_data_of_programs(monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME")
    assert cache_folder() == Path(os.environ["LOCALAPPDATA"], "pyasr")


def test_long_paths_in_any_script_and_unix_line_ends(target_test, tmp_path):
    from pyasr._cli.windows import allow_long_paths

    # Only the files go over the limit, as Wine cannot resolve a longer folder.
    output = tmp_path / ("ᏣᎳᎩ données" * 3) / ("d" * (218 - len(str(tmp_path))))
    flags = ["--model", "seed-mfcc", "--lexicon", target_test.lexicon, "-o", output]
    done = command("align", target_test.folder, *flags)
    assert done.returncode == 0, done.stderr
    allow_long_paths()
    assert len(str(output / "words.ctm")) > 260 and b"Mila" in (output / "words.ctm").read_bytes()
    assert not [
        path for path in output.iterdir() if path.suffix in (".ctm", ".TextGrid") and b"\r" in path.read_bytes()
    ]


def test_allowing_long_paths_changes_no_other_flag():
    from pyasr._cli.windows import allow_long_paths

    (block := ctypes.WinDLL("ntdll").RtlGetCurrentPeb).restype = ctypes.c_void_p
    before = ctypes.string_at(block(), 8)
    allow_long_paths()
    assert ctypes.string_at(block(), 8) == before[:3] + bytes([before[3] | 0x80]) + before[4:]


def test_ctrl_c_ends_a_wait_for_the_threads(target_train, tmp_path):
    arguments = ["train", target_train.folder, "--lexicon", target_train.lexicon, "-o", tmp_path / "out/model"]
    done = command(*arguments, "--jobs", 1, start=("-c", INTERRUPTED), XDG_CACHE_HOME=str(tmp_path / "cache"))
    assert done.returncode == 130 and "Traceback" not in done.stderr and not (tmp_path / "out/model").exists()
