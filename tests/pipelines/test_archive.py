"""An output folder grows a recording at a time, and loses none."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import soundfile
from synthetic import RATE, TARGET, read_ctm, speak

import pyasr
from pyasr._library.recognizer import Recognizer
from pyasr._pipelines.archive import archive, batches
from pyasr._pipelines.archive.contents import CONTENTS

SAID = dict(zip("abc", speak(TARGET, "archive", speakers=1, each=3).values(), strict=True))
RELEASED = Path(__file__).parents[1] / "release/decoded/33720b3"


@pytest.fixture
def day(tmp_path):
    def write(folder, names, said=None):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        for name, own in zip(names, said or names, strict=True):
            soundfile.write(tmp_path / folder / f"{name}.wav", SAID[own].samples, RATE)
            (tmp_path / folder / f"{name}.txt").write_text(SAID[own].text, encoding="utf-8")
        return tmp_path / folder

    return write


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def decode(ported_model, out, monkeypatch):
    """Returns the recordings that were searched, and those that were heard."""
    calls, as_finished = [], Recognizer._as_finished

    def noting(self, heard, wanted, utterances):
        calls.append(({each.recording for each in utterances}, {each.recording for each in heard.cuts}))
        return as_finished(self, heard, wanted, utterances)

    def run(corpus, **flags):
        calls.clear()
        run.texts = pyasr.decode(corpus, out, **{"model": ported_model} | flags)
        return tuple("".join(sorted(name for call in calls for name in call[kind])) for kind in (0, 1))

    monkeypatch.setattr(Recognizer, "_as_finished", noting)
    return run


def keys(path, column=0):
    return list(dict.fromkeys(line.split()[column] for line in path.read_text("utf-8").splitlines()))


def found(out):
    return sorted({hit["recording"] for word in TARGET for hit in pyasr.search(out, word) if hit["score"] > 0.7})


def contents(folder, pattern="[!.]*"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern) if path.name not in ("run.json", "index.npz")}


def test_recordings_of_other_days_and_models_stay(day, decode, out):
    decode(day("two", "b"), nbest=2, lattices=True)
    before = contents(out, "b.*")
    (out.parent / "lexicon").write_text(
        "".join(f"{word} {' '.join(own)}\n" for word, own in TARGET.items()) + "Qq a a a a a a\n", "utf-8"
    )
    decode(day("one", "ac"), lexicon=out.parent / "lexicon", vocabulary="closed", nbest=2, lattices=True)
    assert keys(out / "text") == keys(out / "words.ctm") == keys(out / "speakers.rttm", 1) == found(out) == [*"abc"]
    assert keys(out / "nbest.tsv") == ["id", *"abc"] and contents(out, "b.*") == before
    words = dict(line.split()[::-1] for line in (out / "words.txt").read_text("utf-8").splitlines())
    for block in (out / "lattices.txt").read_text("utf-8").strip().split("\n\n"):
        name, *arcs, _ = block.split("\n")
        assert {words[arc.split()[2]] for arc in arcs} >= set(SAID[name].text.split())
    assert not list(out.glob("*.kept-*"))


def test_only_what_is_new_or_changed_is_done(day, decode, out, tmp_path, ported_model, caplog):
    assert decode(day("in", "ab"))[0] == "ab"
    before = contents(out, "[ab].*")
    assert decode(day("in", "c")) == ("c", "c") and '2 of the 3 recordings, such as "a", are done' in caplog.text
    assert contents(out, "[ab].*") == before and decode.texts == {name: each.text for name, each in SAID.items()}
    whole = contents(out)
    assert decode(day("in", "abc"), jobs=1, model=pyasr.Model.load(ported_model))[0] == "" and contents(out) == whole
    assert decode(day("in", "b", "c"))[0] == "b" and decode.texts["b"] == SAID["c"].text
    assert [word.label for word in read_ctm(out / "words.ctm")["b"]] == SAID["c"].text.split()
    (out / "a.eaf").unlink()
    assert decode(tmp_path / "in")[0] == "a"
    assert decode(shutil.copytree(tmp_path / "in", tmp_path / "moved", copy_function=shutil.copy))[0] == ""
    assert decode(tmp_path / "in", redo=True)[0] == decode(tmp_path / "in", beam=18)[0] == "abc"
    assert not list(out.glob("*.kept-*"))


def test_a_file_that_a_flag_names_counts_by_its_content(day, decode, target_train, tmp_path):
    corpus, lexicon = day("in", "a"), Path(shutil.copy(target_train.lexicon, tmp_path))
    assert [decode(corpus, lexicon=each)[0] for each in (target_train.lexicon, lexicon)] == ["a", ""]
    lexicon.write_text(lexicon.read_text("utf-8") + "Ma m a\n", "utf-8")
    assert decode(corpus, lexicon=lexicon)[0] == "a"


def test_another_recording_of_one_name_gets_another(day, decode, out, caplog):
    decode(day("monday", "a"))
    decode(day("friday", "a", "b"))
    assert 'is called "friday-a"' in caplog.text and decode.texts == {"a": SAID["b"].text}
    assert (out / "text").read_text("utf-8") == f"a {SAID['a'].text}\nfriday-a {SAID['b'].text}\n"
    assert decode(day("friday", ""))[0] == ""
    decode(day("sunday", "a", "c"), redo=True)
    assert (out / "text").read_text("utf-8") == f"a {SAID['c'].text}\nfriday-a {SAID['b'].text}\n"


def test_names_that_differ_in_case_get_files_of_their_own(day, decode, out):
    decode(day("one", "a"))
    decode(day("two", "A", "b"))
    assert len({path.name.lower() for path in out.glob("*.eaf")}) == 2


def test_corrections_outlast_an_addition(day, decode, out):
    decode(day("in", "ab"))
    (out / "text").write_text("a mine\r\nb hers", encoding="utf-16")
    (out / "a.eaf").write_text("corrected")
    decode(day("in", "c"))
    assert (out / "text").read_text("utf-8") == f"a mine\nb hers\nc {SAID['c'].text}\n"
    assert (out / "a.eaf").read_text() == "corrected" and (out / "text.kept-1").exists()


@pytest.mark.parametrize("name", ["index.npz", "text", CONTENTS])
def test_a_lost_or_damaged_file_is_made_again(name, day, decode, out):
    decode(corpus := day("in", "ab"))
    (out / name).unlink() if name == "text" else (out / name).write_bytes((out / name).read_bytes()[:200])
    assert decode(corpus)[0] == "ab" and keys(out / "text") == found(out) == [*"ab"]


def test_what_another_kind_of_run_left_goes(day, decode, out, ported_model):
    decode(day("in", "ab"), nbest=2)
    pyasr.align(day("in", "") / "a.wav", out, model=ported_model, formats="textgrid")
    assert keys(out / "nbest.tsv") == ["id", "b"] and found(out) == ["b"] and not (out / "a.eaf").exists()
    decode(day("in", ""), phones=True)
    assert not {"words.ctm", "nbest.tsv"} & contents(out).keys() and keys(out / "phones.ctm") == [*"ab"]


def test_what_was_left_out_is_listed_until_it_is_mended(day, decode, out):
    (day("one", "a") / "b.wav").write_bytes(b"no audio")
    soundfile.write(day("two", "c") / "d.wav", np.zeros(RATE), RATE)
    decode(day("one", ""))
    decode(day("two", ""))
    assert keys(out / "skipped.tsv") == ["id", "b", "d"] and decode(day("two", ""))[0] == "d"
    decode(day("one", "b"))
    assert keys(out / "skipped.tsv") == ["id", "d"]


@pytest.mark.parametrize("command", [pyasr.decode, pyasr.align])
def test_a_stopped_run_goes_on_where_it_was(command, day, ported_model, out, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "SHORT_UTTERANCES_SECONDS", 0)
    monkeypatch.setattr(archive, "_WRITING_SHARE", 1e-9)
    corpus, stages = day("in", "abc"), []
    expected = command(corpus, tmp_path / "whole", model=ported_model)

    def stop_in_the_third(stage, done, _):
        stages.append((stage, done))
        if stages.count(("features", 0)) == 3:
            listener.cancel()

    with pytest.raises(pyasr.Cancelled):
        command(corpus, out, model=ported_model, listener=(listener := pyasr.Listener(stop_in_the_third)))
    assert keys(out / "text") == [*"ab"]
    stages.clear()
    again = command(corpus, out, model=ported_model, listener=lambda *event: stages.append(event[:2]))
    assert stages.count(("features", 0)) == 1 and contents(out) == contents(tmp_path / "whole")
    assert again == expected


def test_a_speaker_is_adapted_to_with_the_speech_that_is_done(day, decode, tmp_path):
    day("in/ana", "ab")
    decode(tmp_path / "in")
    day("in/ana", "c")
    assert decode(tmp_path / "in") == ("c", "abc")


def test_self_training_hears_the_whole_run(day, decode, monkeypatch):
    monkeypatch.setattr(batches, "SHORT_UTTERANCES_SECONDS", 0)
    decode(day("in", "ab"), self_training=1)
    assert decode(day("in", "c"), self_training=1) == ("c", "abc")


def test_two_runs_at_once_both_stay(day, ported_model, out):
    with ThreadPoolExecutor(3) as pool:
        list(
            pool.map(lambda corpus: pyasr.decode(corpus, out, model=ported_model), [day(name, name) for name in "abc"])
        )
    assert keys(out / "text") == found(out) == [*"abc"] and not list(out.glob("*.kept-*"))


def test_a_folder_of_a_release_is_extended(day, decode, out):
    old = contents(shutil.copytree(RELEASED, out))
    hits = [pyasr.search(out, word, top=1) for word in TARGET]
    decode(day("in", "a"))
    new = contents(out)
    for name in ("text", "words.ctm", "speakers.rttm"):
        assert set(old[name].splitlines()) < set(new[name].splitlines())
    assert all(new[name] == old[name] for name in old if name.endswith((".eaf", ".TextGrid", ".srt")))
    assert all(
        own[0] in pyasr.search(out, word) for word, own in zip(TARGET, hits, strict=True) if own
    ) and "a" in found(out)
    assert not list(out.glob("*.kept-*"))


def test_turns_with_no_times_get_tiers_of_their_own(day, ported_model, out):
    from praatio import textgrid

    first, *rest = SAID["a"].text.split()
    (day("in", "a") / "a.txt").write_text(f"SPEAKER_00\n{first}\nSPEAKER_01\n{' '.join(rest)}", "utf-8")
    pyasr.align(day("in", ""), out, model=ported_model)
    grid = textgrid.openTextgrid(str(out / "a.TextGrid"), False)
    assert [[each.label for each in grid.getTier(f"SPEAKER_0{n} - words").entries] for n in (0, 1)] == [[first], rest]


def test_a_bad_sample_costs_under_a_second(decode, out, tmp_path):
    samples = np.concatenate([each.samples for each in SAID.values()] * 5)
    samples[6 * RATE] = np.nan
    soundfile.write(tmp_path / "a.wav", samples, RATE, "FLOAT")
    decode(tmp_path / "a.wav")
    (lost,) = keys(out / "skipped.tsv")[1:]
    start, end = map(float, lost[2:-1].split("-"))
    assert start <= 6 <= end < start + 1 and float((out / "speakers.rttm").read_text().split()[3]) < 1
    assert abs(len(decode.texts["a"].split()) - 5 * sum(len(each.words) for each in SAID.values())) < 4


@pytest.mark.parametrize("model", ["seed-mfcc", None])
def test_hiss_gets_no_words(model, day, decode, ported_model, out):
    corpus, rng = day("in/ana", "a").parent, np.random.default_rng(0)
    for name, seconds, level in (("ana/faint", 3, 3e-4), ("long", 35, 3e-4), ("loud", 3, 0.05)):
        soundfile.write(corpus / f"{name}.wav", rng.normal(0, level, seconds * RATE), RATE)
    decode(corpus, model=model or ported_model, lattices=True, nbest=2)
    assert [name for name, text in decode.texts.items() if text] == ["a"] and not (out / "no-words.tsv").exists()


def test_lattices_are_smaller_than_the_audio_and_can_be_pruned(day, decode, out, monkeypatch):
    monkeypatch.setattr("pyasr._lattice.kaldi.BYTES_A_SECOND", 4000)
    sizes = []
    for beam in (100, None, 0):
        decode(day("in", "a"), model="seed-mfcc", lattices=True, lattice_beam=beam)
        sizes.append((out / "lattices.txt").stat().st_size)
    assert sizes[0] > 4000 * SAID["a"].seconds > sizes[1] > 3 * sizes[2]


@pytest.mark.parametrize(
    ("name", "content"), [("a.txt", "{}\tgloss"), ("a.csv", "word,gloss\n{},a b"), ("a.csv", '"{}";x')]
)
def test_the_first_column_of_a_list_is_the_query(name, content, tmp_path):
    (tmp_path / name).write_text(content.format(word := next(iter(TARGET))), "utf-8")
    assert pyasr.search(RELEASED, queries=tmp_path / name) == pyasr.search(RELEASED, word) != []
