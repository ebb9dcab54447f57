"""The recognizer, run as ELAN's specification of local recognizers says."""

import subprocess
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import numpy as np
import pytest
import soundfile

import pyasr
from pyasr._base.files import IS_WINDOWS


@pytest.fixture(scope="module")
def installed(ported_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("elan")
    (model := folder / "her 100% 'own'.model").write_bytes(ported_model.read_bytes())
    return pyasr.elan(model=model, extensions=folder)


@pytest.fixture
def said(target_test, tmp_path):
    two = list(target_test.utterances.values())[:2]
    soundfile.write(tmp_path / "a & š.wav", np.concatenate([each.samples for each in two]), 8000)
    return two


def run_in_elan(folder, **parameters):
    description = ElementTree.parse(folder / "pyasr.cmdi")
    assert parameters.keys() <= {
        each.text for kind in ("input", "output") for each in description.findall(f".//{{*}}{kind}")
    }
    command = description.find(".//{*}recognizer").get("runWin" if IS_WINDOWS else "runLinux").split()
    given = "".join(f'<param name="{name}">{escape(str(value))}</param>\n' for name, value in parameters.items())
    content = f'<?xml version="1.0" encoding="UTF-8"?>\n<PARAM>\n{given}</PARAM>\n'.encode()
    return subprocess.run(command, cwd=folder, input=content, stdout=subprocess.PIPE).stdout.decode().splitlines()


def spans(path):
    tiers = (tier for tier in ElementTree.parse(path).getroot() if tier.get("columns").startswith("tx"))
    return sorted((float(each.get("start")), float(each.get("end")), each[0].text) for own in tiers for each in own)


def test_a_recording_is_drafted_with_progress(installed, said, tmp_path):
    *progress, last = run_in_elan(installed, source=tmp_path / "a & š.wav", draft=tmp_path / "out.xml")
    assert last == "RESULT: DONE."
    shares = [float(line.removeprefix("PROGRESS: ").split()[0]) for line in progress]
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1
    assert " ".join(text for *_, text in spans(tmp_path / "out.xml")) == f"{said[0].text} {said[1].text}"


def test_only_the_selection_is_drafted(installed, said, tmp_path):
    start, end = round(said[0].seconds, 3), round(said[0].seconds + said[1].seconds - 0.01, 3)
    (tmp_path / "in.xml").write_text(f'<TIER columns="x"><span start="{start}" end="{end}"><v>a < b</v></span></TIER>')
    run_in_elan(installed, source=tmp_path / "a & š.wav", segments=tmp_path / "in.xml", draft=tmp_path / "out.xml")
    assert spans(tmp_path / "out.xml") == [(start, end, said[1].text)]


def test_a_failure_is_told_to_elan(installed, tmp_path):
    error, last = run_in_elan(installed, source=tmp_path / "lost.wav", draft=tmp_path / "out.xml")
    assert (error[:6], last) == ("ERROR:", "RESULT: FAILED.")
    assert not (tmp_path / "out.xml").exists()


def test_the_newest_elan_is_found_and_removing_leaves_her_files(ported_model, tmp_path, monkeypatch):
    monkeypatch.setenv("ProgramFiles", str(tmp_path))
    for version in ("99.9", "99.10"):
        (tmp_path / f"ELAN_{version}/app/extensions").mkdir(parents=True)
    folder = pyasr.elan(model=ported_model)
    assert folder == tmp_path / "ELAN_99.10/app/extensions/pyasr"
    (folder / "notes.txt").touch()
    pyasr.elan(remove=True)
    assert [each.name for each in folder.iterdir()] == ["notes.txt"]
    with pytest.raises(pyasr.InputError, match="not installed"):
        pyasr.elan(remove=True)
