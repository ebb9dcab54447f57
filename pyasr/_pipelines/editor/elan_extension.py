"""The files that make a model a recognizer of ELAN, and where they go."""

import os
import re
import shlex
import sys
from contextlib import suppress
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, write_bytes, write_text
from pyasr._library.inputs import is_bundled
from pyasr._library.interactive import PhraseRecognizer
from pyasr._library.model import opened

_FILES = ("pyasr.cmdi", "pyasr.sh", "pyasr.bat")
# ELAN parts a command at its spaces, and runs it in this folder. So each system's is a script here.
_CMDI = """<?xml version="1.0" encoding="UTF-8"?>
<CMD CMDVersion="1.1" xmlns="http://www.clarin.eu/cmd/">
    <Header/>
    <Resources><ResourceProxyList/><JournalFileProxyList/><ResourceRelationList/></Resources>
    <Components>
        <RECOGNIZER>
            <recognizer recognizerType="local" runLinux="sh pyasr.sh" runMac="sh pyasr.sh" runWin="cmd /c .\\pyasr.bat"
                info="pyasr: draft a transcript">pyasr</recognizer>
            <input level="basic" type="audio" optional="false" info="The recording">source</input>
            <input level="basic" type="tier" optional="true" mimetypes="text/xml"
                info="Only this selection, or this tier's segments">segments</input>
            <output level="basic" type="multitier" optional="false" mimetypes="text/xml" info="The draft">draft</output>
        </RECOGNIZER>
    </Components>
</CMD>
"""


def install(folder: Path, model: PathLike, weights: PathLike | None) -> None:
    if is_bundled(model):
        raise InputError("a bundled model knows none of your words: make one with `pyasr port`.")
    PhraseRecognizer.of(opened(model, weights=weights))  # a bad one is refused now
    places = [str(Path(each).absolute()) for each in (model, weights) if each is not None]
    command = [sys.executable, "-m", "pyasr._pipelines.editor.elan_recognizer", *places]
    line = " ".join('"{}"'.format(each.replace("%", "%%")) for each in command)
    write_text(folder / "pyasr.sh", f"exec {shlex.join(command)}\n")
    write_bytes(
        folder / "pyasr.bat", f"@echo off\r\nchcp 65001 >nul <nul\r\n{line}\r\n".encode(errors="surrogateescape")
    )
    write_text(folder / "pyasr.cmdi", _CMDI)


def uninstall(folder: Path) -> None:
    """Anything else in it stays."""
    if not (folder / _FILES[0]).is_file():
        raise InputError("pyasr's recognizer is not installed here.", folder.parent)
    for name in _FILES:
        (folder / name).unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()


def usual_extensions() -> Path:
    on_windows = (os.environ.get(name) for name in ("ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA"))
    places = [
        *map(Path, filter(None, on_windows)),
        Path("/Applications"),
        Path("/opt"),
        Path.home(),
        Path.home() / "Applications",
    ]
    inside = ("app", "lib/app", "Contents/app", "Contents/Java", ".")
    found = [
        own
        for place in places
        for each in place.glob("[Ee][Ll][Aa][Nn]*")
        for part in inside
        if (own := each / part / "extensions").is_dir()
    ]
    if not found:
        raise InputError("ELAN was not found: name its folder `extensions` with --extensions.")
    return max(found, key=lambda path: list(map(int, re.findall(r"\d+", re.split("(?i)elan", str(path))[-1]))))
