"""The README's commands in the wheel for Windows, on real speech, against the same on Linux."""

import subprocess
from pathlib import Path, PureWindowsPath

import numpy as np
import pytest
import soundfile
from synthetic import read_ctm

import pyasr
from split import hold_out, sample

WINE = Path(__file__).parents[2] / "utils/wine"
MOST_CER = 1.25 * 12.9  # what was measured, on only half a minute


@pytest.fixture(scope="module")
def field(request, asterisk, tmp_path_factory):
    """Recordings with text files beside them, as Notepad saves those, and a model that Windows has ported."""
    if not request.config.getoption("--wine"):
        pytest.skip("needs --wine")
    folder = tmp_path_factory.mktemp("wine") / "полевые données"
    test, rest = hold_out(asterisk("ru"), 0.5)
    for part, prompts in {"new": test, "recordings": sample(rest, 1.5, "train")}.items():
        (folder / part).mkdir(parents=True)
        for number, prompt in enumerate(prompts):
            path = folder / part / f"запись {number}.wav"
            soundfile.write(path, *soundfile.read(prompt.audio))
            path.with_suffix(".txt").write_text(prompt.text + "\n", "utf-8-sig", newline="\r\n")
    on_windows(folder, "port", "recordings", "--no-estimate", "-o", "windows.model")
    return folder


def on_windows(folder, *arguments):
    done = subprocess.run(
        [WINE, "pyasr", *arguments], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_model_from_windows_recognizes_there_as_on_linux(field):
    on_windows(field, "decode", "new", "--model", "windows.model", "-o", "out\\windows")
    pyasr.decode(field / "new", field / "out/linux", model=field / "windows.model")
    assert pyasr.score(field / "new", field / "out/windows").cer < MOST_CER
    assert pyasr.score(field / "out/linux/text", field / "out/windows").cer < 2

    name, words = next(iter(read_ctm(field / "out/windows/words.ctm").items()))
    word = max((each.label for each in words), key=len)
    assert word in on_windows(field, "search", "out\\windows", word)
    assert word in next((field / "out/windows").glob(f"{name}.eaf")).read_text("utf-8")


def test_a_model_from_linux_aligns_on_windows_as_there(field):
    pyasr.port(field / "recordings", field / "linux.model", model="seed-mfcc", estimate=False, augment=0)
    whole = str(PureWindowsPath("Z:/", *field.parts[1:], "recordings"))
    on_windows(field, "align", whole, "--model", "linux.model", "-o", "aligned")
    pyasr.align(field / "recordings", field / "aligned-linux", model=field / "linux.model")
    there, here = (read_ctm(field / name / "words.ctm") for name in ("aligned", "aligned-linux"))
    assert there.keys() == here.keys() and len(here) > 10
    for name, words in here.items():
        assert [each.label for each in there[name]] == [each.label for each in words]
        np.testing.assert_allclose([each[:2] for each in there[name]], [each[:2] for each in words], atol=0.005)
