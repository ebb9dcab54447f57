"""What the page says, and what it leaves out."""

import base64
import html
import io
import json
import re
import shutil

import numpy as np
import pytest
from PIL import Image

import pyasr
from pyasr._cli import run
from pyasr._report import errors, media
from pyasr._report.curves import describe_curves
from pyasr._report.page import render
from pyasr._report.worst import LONGEST_SECONDS, _worst_stretch
from pyasr._scoring import ErrorCounts
from pyasr._steps.align.misfit import Misfit

PARTS = {"speakers", "worst", "hypotheses", "confusions", "mapping", "coverage", "training", "trees"}


def left_out(page):
    text = page.read_text(encoding="utf-8")
    reasons = dict(re.findall(r'data-part="(\w+)">.*?<bdi>(.*?)</bdi>', text))
    assert set(re.findall(r'<section id="(\w+)"', text)) == PARTS - reasons.keys()
    return {name: html.unescape(reason) for name, reason in reasons.items()}


def tiles(page):
    found = re.findall(r'"tile"><b>(.*?)%</b>(.*?)<', page.read_text(encoding="utf-8"))
    return {label: float(value) for value, label in found}


def worst_ids(page):
    return re.findall(r'class="id"><bdi>([\w-]+)', page.read_text(encoding="utf-8"))


@pytest.fixture
def changed(decoded, tmp_path):
    """A copy of the decoding, whose run.json says something else."""

    def copy(**facts):
        folder = shutil.copytree(decoded, tmp_path / "copy", dirs_exist_ok=True)
        (folder / "run.json").write_text(json.dumps(json.loads((decoded / "run.json").read_text()) | facts))
        return folder

    return copy


def test_every_part_is_there_and_agrees_with_score(page, decoded, faulty):
    score = pyasr.score(faulty.folder, decoded)
    assert left_out(page) == {}
    assert tiles(page)["word errors"] == round(score.wer, 1) > 0
    assert tiles(page)["character errors"] == round(score.cer, 1)
    assert re.search(r"<bdi>ɪ</bdi> → <bdi>i</bdi>", page.read_text(encoding="utf-8"))


def test_the_wrong_transcript_fits_worst(page):
    assert worst_ids(page)[0] == "report0-02"
    assert len(worst_ids(page)) == 4


def test_phones_agree_with_score(target_test, ported_model, tmp_path):
    pyasr.decode(target_test.folder, tmp_path, model=ported_model, phones=True, adapt=False, jobs=1)
    score = pyasr.score(target_test.folder, tmp_path, phones=True, lexicon=target_test.lexicon)
    found = tiles(pyasr.report(tmp_path, worst=0))
    assert (found["phone errors"], "word errors" in found) == (round(score.per, 1), False)


def test_an_alignment_by_a_model_that_was_not_ported(faulty, trained_model, tmp_path, capsys):
    pyasr.align(faulty.folder, tmp_path, model=trained_model, adapt=False, jobs=1)
    assert run(["report", str(tmp_path), "--worst", "1", "-j", "1"]) == 0
    page = tmp_path / "report.html"
    assert capsys.readouterr().out == f"{page}\n"
    assert left_out(page).keys() == {"speakers", "hypotheses", "confusions", "trees"}
    assert "not ported" in left_out(page)["trees"]
    assert worst_ids(page) == ["report0-02"]


def test_flags_name_what_has_moved(changed, page, faulty, ported_model, tmp_path):
    folder = changed(corpus=str(tmp_path / "gone"), model=str(tmp_path / "gone"))
    reasons = left_out(pyasr.report(folder))
    assert reasons.keys() == PARTS - {"mapping"}
    assert "--corpus" in reasons["speakers"]
    assert "--model" in reasons["trees"]
    found = pyasr.report(folder, corpus=faulty.folder, model=ported_model, worst=4, jobs=2)
    assert found.read_text("utf-8").partition("<nav>")[2] == page.read_text("utf-8").partition("<nav>")[2]


def test_no_transcripts(decoded, faulty, tmp_path):
    corpus = shutil.copytree(faulty.folder, tmp_path / "corpus", ignore=shutil.ignore_patterns("text"))
    reasons = left_out(pyasr.report(decoded, corpus=corpus, output=tmp_path / "page.html"))
    assert reasons == dict.fromkeys(PARTS - {"mapping", "training", "trees"}, "the corpus has no transcripts.")


def test_a_large_corpus_is_sampled(decoded, tmp_path):
    page = pyasr.report(decoded, minutes=0.1, output=tmp_path / "page.html", jobs=1)
    count = len(worst_ids(page))
    assert 0 < count < 10
    assert f"Another {10 - count} were not searched" in page.read_text(encoding="utf-8")


def test_run_json_cannot_allow_commands(changed, decoded, tmp_path):
    corpus = tmp_path / "corpus"
    corpus.mkdir()
    (corpus / "wav.scp").write_text(f"one touch {tmp_path / 'ran'} |\n")
    reader = json.loads((decoded / "run.json").read_text())["reader"] | {"allow_commands": True}
    assert "--allow-commands" in left_out(pyasr.report(changed(corpus=str(corpus), reader=reader)))["speakers"]
    assert not (tmp_path / "ran").exists()


def test_bad_input_is_refused(changed, decoded, tmp_path):
    for folder, flags, message in (
        (tmp_path, {}, "no run.json"),
        (decoded, {"corpus": tmp_path / "typo"}, "no such file"),
        (decoded, {"output": decoded / "text"}, "end its name in .html"),
        (decoded, {"worst": -1}, "--worst cannot be"),
    ):
        with pytest.raises(pyasr.InputError, match=message):
            pyasr.report(folder, **flags)
    for facts in ({"reader": 3}, {"reader": {}}, {"corpus": []}):
        with pytest.raises(pyasr.InputError, match="damaged"):
            pyasr.report(changed(**facts))


def test_the_page_does_not_grow_with_the_corpus():
    def size(count, length):
        words, counts = ["word"] * length, ErrorCounts(length, length)
        found = [errors.Comparison(f"{i:5}", f"{i:5}", words, ["other"] * length, counts, counts) for i in range(count)]
        return len(render("", {}, {"speakers": errors.by_speaker(found), "hypotheses": errors.side_by_side(found)}, {}))

    assert size(2000, 300) < 1.01 * size(200, 100)


def test_an_unknown_word_takes_only_the_errors_beside_it():
    found = errors.known_stretches("ab?cd?efg", "axcd?eyzg", "abcdefgxyz")
    assert ["".join(said) + ":" + "".join(heard) for said, heard in found] == [
        "a:a",
        "c:c",
        "d:d",
        "e:e",
        "f:yz",
        "g:g",
    ]


def test_text_in_a_chart_is_escaped_and_a_name_need_not_be_unicode():
    page = render("caf\udce9", {}, {"training": describe_curves({'"><script>': [1.0]})}, {}).decode()
    assert page.count("<script>") == 1
    assert 'aria-label="&#34;&gt;&lt;script&gt;"' in page


def test_a_long_utterance_shows_its_worst_stretch():
    sums = np.where((np.arange(100) >= 60) & (np.arange(100) < 70), 900, 100)
    misfit = Misfit(np.zeros(100), np.arange(100), np.arange(101.0), sums, np.full(100, 100))
    start, end = _worst_stretch(misfit, 100, 1)
    assert start <= 60 < 70 <= end == start + LONGEST_SECONDS


def test_a_tone_is_dark_at_its_frequency():
    tone = np.sin(2 * np.pi * 1000 * np.arange(8000) / media.RATE)
    picture = np.array(Image.open(io.BytesIO(base64.b64decode(media.spectrogram(tone, 4000).split(",")[1]))))
    assert 1 - picture.mean(axis=1).argmin() / (len(picture) - 1) == pytest.approx(1 / 4, abs=0.02)
