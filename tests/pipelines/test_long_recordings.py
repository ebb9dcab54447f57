"""Recordings with no segments, and the files that are written for each recording."""

import shutil
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import parselmouth
import pympi
import pytest
import soundfile
from parselmouth.praat import call
from synthetic import RATE, TARGET, Span, read_ctm, speak

import pyasr
from pyasr._corpus import read_corpus
from pyasr._steps.segment.pauses import cut_at_pauses

UNWRITTEN, UNSPOKEN, REPLACED = (5, 6), (12, 13), (19, 20)  # utterances


class Talk(NamedTuple):
    folder: object
    words: list[list[Span]]  # of each utterance that is spoken, in the recording's time
    edges: np.ndarray


def write_talk(folder, utterances, texts):
    edges = np.cumsum([0] + [each.seconds for each in utterances])
    soundfile.write(folder / "talk.wav", np.concatenate([each.samples for each in utterances]), RATE)
    (folder / "talk.txt").write_text("\n".join(texts), "utf-8")
    timed = zip(edges, utterances, strict=False)
    return Talk(folder, [[Span(at + w.start, at + w.end, w.label) for w in each.words] for at, each in timed], edges)


@pytest.fixture(scope="module")
def utterances():
    return list(speak(TARGET, "talk", speakers=2, each=13).values())


@pytest.fixture(scope="module")
def talk(utterances, tmp_path_factory):
    return write_talk(tmp_path_factory.mktemp("talk"), utterances, [each.text for each in utterances])


@pytest.fixture(scope="module")
def faulty(utterances, tmp_path_factory):
    texts = [each.text for each in utterances]
    for place in UNWRITTEN:
        texts[place] = ""
    for place in REPLACED:
        texts[place] = " ".join(["Fomu"] * len(utterances[place].words))
    texts[UNSPOKEN[0]] += " Solu Mafa" * 4
    return write_talk(tmp_path_factory.mktemp("faulty"), utterances, texts)


@pytest.fixture(scope="module")
def aligned(faulty, ported_model, tmp_path_factory):
    pyasr.align(faulty.folder, folder := tmp_path_factory.mktemp("aligned"), model=ported_model)
    return folder


@pytest.fixture(scope="module")
def decoded(talk, ported_model, tmp_path_factory):
    pyasr.decode(talk.folder, folder := tmp_path_factory.mktemp("decoded"), model=ported_model, beam=40)
    return folder


def share_found(truth, found):
    return np.mean([any(w.label == f.label and np.allclose(w[:2], f[:2], atol=0.06) for f in found) for w in truth])


def confidences(folder):
    return np.array([float(line.split()[5]) for line in (folder / "words.ctm").read_text("utf-8").splitlines()])


@pytest.mark.parametrize("noise", [1e-4, 0])
def test_pieces_hold_every_word_whole_and_pass_over_a_long_silence(noise, utterances, tmp_path):
    hush = replace(utterances[0], samples=np.random.default_rng(0).normal(0, noise, 60 * RATE), words=[])
    talk = write_talk(tmp_path, [*utterances[:13], hush, *utterances[13:]], ["Fomu"])
    (pieces,) = cut_at_pauses(read_corpus(tmp_path, need_text=False).utterances).values()
    for word in (word for said in talk.words for word in said):
        assert sum(piece.start - 0.02 < word.start and word.end < piece.end + 0.02 for piece in pieces) == 1
    assert sum(piece.duration for piece in pieces) < talk.edges[-1] - 40


def test_decoding_gives_one_line_and_the_recordings_times(decoded, talk):
    assert talk.edges[-1] > 45
    assert [line.split()[0] for line in (decoded / "text").read_text("utf-8").splitlines()] == ["talk"]
    assert pyasr.score(talk.folder, decoded).wer < 10
    assert share_found([w for said in talk.words for w in said], read_ctm(decoded / "words.ctm")["talk"]) > 0.85


def test_a_true_transcript_is_aligned_whole_with_no_mismatch(talk, aligned, ported_model, tmp_path):
    shutil.copy(aligned / "mismatches.tsv", tmp_path)
    pyasr.align(talk.folder, tmp_path, model=ported_model, formats="ctm")
    truth, found = [w for said in talk.words for w in said], read_ctm(tmp_path / "words.ctm")["talk"]
    assert [word.label for word in found] == [word.label for word in truth]
    assert share_found(truth, found) > 0.95
    assert not {path.suffix for path in tmp_path.iterdir()} & {".TextGrid", ".eaf", ".srt"}
    assert not (tmp_path / "mismatches.tsv").exists()


def test_each_fault_is_marked_and_the_rest_is_aligned(aligned, faulty):
    rows = [line.split("\t") for line in (aligned / "mismatches.tsv").read_text("utf-8").splitlines()[1:]]
    assert [row[4] for row in rows] == ["speech without text", "text without speech", "text differs"]
    spans = [(UNWRITTEN[0], UNWRITTEN[1] + 1), (UNSPOKEN[1], UNSPOKEN[1]), (REPLACED[0], REPLACED[1] + 1)]
    assert np.array([row[2:4] for row in rows], float) == pytest.approx(faulty.edges[np.array(spans)], abs=1)
    sound = [w for place, said in enumerate(faulty.words) if place not in (*UNWRITTEN, *REPLACED) for w in said]
    assert share_found(sound, read_ctm(aligned / "words.ctm")["talk"]) > 0.93


def test_wrong_words_of_a_transcript_have_less_confidence(aligned, faulty):
    truth = [word for said in faulty.words for word in said]
    right = np.array([share_found([word], truth) > 0 for word in read_ctm(aligned / "words.ctm")["talk"]])
    sure = confidences(aligned)
    assert np.median(sure[~right]) < 0.5 < np.quantile(sure[right], 0.1)


def test_each_phone_has_a_confidence_and_those_of_wrong_words_have_less(aligned, faulty):
    tier = pympi.Eaf(str(aligned / "talk.eaf")).get_annotation_data_for_tier
    assert [each[:2] for each in tier("phone confidence")] == [each[:2] for each in tier("phones")]
    starts, _, sure = np.array(tier("phone confidence"), float).T
    is_wrong = (faulty.edges[REPLACED[0]] < starts / 1000) & (starts / 1000 < faulty.edges[REPLACED[1] + 1])
    assert np.median(sure[is_wrong]) < 0.5 < np.quantile(sure[~is_wrong], 0.1)


@pytest.mark.parametrize("run", ["aligned", "decoded"])
def test_every_format_has_the_words_of_the_ctm(run, request):
    folder = request.getfixturevalue(run)
    words = [word.label for word in read_ctm(folder / "words.ctm")["talk"]]
    elan = pympi.Eaf(str(folder / "talk.eaf"))
    assert [label for *_, label in elan.get_annotation_data_for_tier("words")] == words
    assert [float(label) for *_, label in elan.get_annotation_data_for_tier("confidence")] == list(confidences(folder))
    grid, names = (
        parselmouth.read(str(folder / "talk.TextGrid")),
        [each for each in elan.get_tier_names() if each != "runners-up"],
    )
    assert [call(grid, "Get tier name", 1 + tier) for tier in range(len(names))] == names
    assert call(grid, "Count intervals where", 1 + names.index("words"), "is not equal to", "") == len(words)
    cues = (folder / "talk.srt").read_text("utf-8").strip().split("\n\n")
    assert [word for cue in cues for line in cue.splitlines()[2:] for word in line.split()] == words


@pytest.mark.parametrize("suffix", ["TextGrid", "eaf"])
def test_what_align_wrote_trains_without_the_faults(suffix, aligned, faulty, source_model, target_train, tmp_path):
    (folder := tmp_path / "corpus").mkdir()
    for path in (faulty.folder / "talk.wav", faulty.folder / "talk.txt", aligned / f"talk.{suffix}"):
        shutil.copy(path, folder)
    truth, read = [word for said in faulty.words for word in said], read_corpus(folder, need_text=True).utterances
    said = [" ".join(w.label for w in truth if each.start < (w.start + w.end) / 2 < each.end) for each in read]
    assert [each.text for each in read] == said
    assert sum(each.duration for each in read) > 0.7 * faulty.edges[-1]
    flags = {"lexicon": target_train.lexicon, "tree": "keep", "estimate": False}
    pyasr.port(folder, tmp_path / "model", model=source_model, **flags)
    assert not (tmp_path / "model.skipped.tsv").exists()
    pyasr.decode(folder, tmp_path / "out", model=tmp_path / "model", beam=40, formats="ctm")
    assert pyasr.score(folder, tmp_path / "out").wer < 10


def test_the_report_measures_the_pieces_of_a_long_recording(aligned, tmp_path):
    page = pyasr.report(aligned, output=tmp_path / "report.html", worst=1).read_text("utf-8")
    assert "talk[" in page


def test_a_transcript_of_something_else_is_marked(utterances, ported_model, tmp_path):
    write_talk(tmp_path, utterances, ["Fomu"])
    assert pyasr.align(tmp_path, tmp_path / "out", model=ported_model) == {}
    assert "speech without text: Fomu" in (tmp_path / "out/talk.TextGrid").read_text("utf-8")


def test_the_users_elan_file_is_copied_and_never_written_over(utterances, ported_model, tmp_path):
    (folder := tmp_path / "corpus").mkdir()
    talk, own = write_talk(folder, utterances[:3], []), pympi.Eaf()
    (folder / "talk.txt").unlink()
    own.add_linked_file("file:///elsewhere/talk.wav")
    own.add_tier("transcription")
    for start, end, each in zip(talk.edges, talk.edges[1:], utterances, strict=False):
        own.add_annotation("transcription", round(1000 * start), round(1000 * end), each.text + "!")
    own.to_file(str(folder / "talk.eaf"))
    before = (folder / "talk.eaf").read_bytes()

    for pipeline in (pyasr.align, pyasr.decode):
        with pytest.raises(pyasr.InputError, match="this is the corpus"):
            pipeline(folder, folder, model=ported_model)
    pyasr.align(folder, tmp_path / "out", model=ported_model, formats="elan")
    assert (folder / "talk.eaf").read_bytes() == before
    tier = pympi.Eaf(str(tmp_path / "out/talk.eaf")).get_annotation_data_for_tier
    assert tier("transcription") == tier("text") == own.get_annotation_data_for_tier("transcription")
    assert [label for *_, label in tier("words")] == [word.label for said in talk.words for word in said]


def test_an_unknown_format_is_refused(talk, tmp_path):
    with pytest.raises(pyasr.InputError, match='--formats cannot be "vtt"'):
        pyasr.align(talk.folder, tmp_path, formats="srt,vtt")
