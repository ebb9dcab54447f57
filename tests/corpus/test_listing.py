"""Which files of a folder are read, and that the others are named."""

import shutil
from pathlib import Path

import pytest
from fuzz.transcripts_harness import SRT

from pyasr._base.record import content_hash, write_record
from pyasr._corpus import read_corpus
from pyasr._corpus.folders import listing


def grid(text):
    return f'"ooTextFile" "TextGrid" 0 5 <exists> 1 "IntervalTier" "text" 0 5 1 0 5 "{text}"'


def texts(path):
    return {u.recording: u.text for u in read_corpus(path, need_text=True).utterances}


@pytest.fixture
def run_into(put):
    """Leaves what a decode of story.wav would."""

    def write(folder):
        files = {"run.json": "{}", "words.ctm": "", "text": "story a guess", "story.TextGrid": grid("a guess")}
        files |= {"story.srt": SRT, "mismatches.tsv": "id\trecording\tstart\tend\ttext\nx\tstory\t0\t1\tno"}
        root = put({f"{folder}/{name}": content for name, content in files.items()})
        write_record(root / folder, {name: frozenset([content_hash(root / folder / name)]) for name in files})
        return root

    return write


@pytest.mark.parametrize("has_record", [True, False])
def test_recordings_beside_outputs_are_read_and_the_outputs_are_not(put, run_into, caplog, has_record):
    put({"eva/a.wav": 5, "eva/a.txt": "her own", "story.wav": 5, "story.txt": "as told", "m.model.writing.txt": "x"})
    root = run_into("eva")
    if not has_record:
        (root / "eva/.pyasr-written.json").unlink()
    assert texts(root) == {"a": "her own", "story": "as told"}
    assert not read_corpus(root, need_text=True).skipped
    assert all(name in caplog.text for name in ("pyasr's own output", "eva/story.TextGrid", "m.model.writing.txt"))


@pytest.mark.parametrize("place", [".", "out"])
@pytest.mark.parametrize("name", ["story.txt", "story.TextGrid", "story.kept-2.TextGrid", "story.srt"])
def test_a_correction_comes_before_a_guess(put, run_into, place, name):
    root = run_into("out")
    content = {"story.txt": "as told", "story.srt": "00:00:00,000 --> 00:00:05,000\nas told"}.get(name, grid("as told"))
    put({"out/story.wav": 5, f"out/{name}": content})
    assert texts(root / place) == {"story": "as told"}


def test_a_correction_that_lies_among_outputs_is_named_and_read_once_copied(put, run_into, caplog):
    root = run_into("out")
    put({"story.wav": 5, "b.wav": 5, "b.txt": "x", "out/story.kept-1.TextGrid": grid("as told")})
    assert texts(root) == {"b": "x"}
    assert "put them beside their recordings: out/story.kept-1.TextGrid" in caplog.text
    shutil.copy(root / "out/story.kept-1.TextGrid", root)
    assert texts(root) == {"b": "x", "story": "as told"}


def test_an_output_finds_a_recording_with_spaces_in_its_name(put):
    assert texts(put({"día uno.wav": 5, "día_uno.TextGrid": grid("as told")})) == {"día_uno": "as told"}


def test_every_file_that_is_passed_over_is_named(put, caplog):
    others = ["a.srt", "a.txt", "a.docx", "README.txt", "speakers.csv", "map.jpg", "lost.vtt"]
    root = put({"a.wav": 5, "a.TextGrid": grid("as told")} | dict.fromkeys(others, SRT))
    corpus = read_corpus(root, need_text=True)
    assert [u.text for u in corpus.utterances] == ["as told"]
    assert [name for name in others if name not in caplog.text] == [item.id for item in corpus.skipped] == ["lost.vtt"]


def test_trees_of_any_depth_are_paired(put):
    places = ["ana/may/1", "ben/may/1", "ana/june/1"]
    root = put({f"wav/{each}.wav": 1 for each in places} | {f"txt/{each}.txt": each for each in places})
    assert texts(root) == {"wav-" + each.replace("/", "-"): each for each in places}


def test_the_work_of_pairing_grows_with_the_files_and_no_faster(monkeypatch):
    calls = []
    monkeypatch.setattr(listing, "plain_name", lambda name: calls.append(name) or name)

    def work(speakers):
        calls.clear()
        audio = listing.AudioFiles(Path(f"/c/wav/s{each}/1.wav") for each in range(speakers))
        for each in range(speakers):
            assert audio.anywhere(Path(f"/c/txt/s{each}/1.txt"), "1.txt") == Path(f"/c/wav/s{each}/1.wav")
        return len(calls)

    assert work(200) == 2 * work(100)


def test_a_folder_is_listed_once_for_all_its_broken_links(put, monkeypatch):
    trs = '<Trans audio_filename="gone.wav"><Turn startTime="0" endTime="1">as told</Turn></Trans>'
    root = put({f"{each}.wav": 1 for each in "abc"} | {f"{each}.trs": trs for each in "abc"})
    listed, iterdir = [], Path.iterdir
    monkeypatch.setattr(Path, "iterdir", lambda folder: listed.append(folder) or iterdir(folder))
    assert len(texts(root)) == 3 and listed.count(root) == 1
