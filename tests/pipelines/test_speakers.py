"""Who speaks when, in a dialogue joined from Asterisk's prompts in two languages: a woman and a man."""

import random
import shutil

import numpy as np
import pympi
import pytest
import soundfile
from synthetic import write_table

import pyasr
from benchmarks.dialogues import join, named_shares, right_share
from pyasr._corpus import read_corpus
from pyasr._library.inputs import Resources
from pyasr._library.recognition.speakers import cut_into_turns
from pyasr._output import read_rttm

VOICES = {"Olga": "ru", "Carlo": "it"}


@pytest.fixture(scope="module")
def prompts(asterisk, tmp_path_factory):
    """A corpus to port on, and other utterances of each voice."""
    folder, rest = tmp_path_factory.mktemp("voices"), {}
    for name, language in VOICES.items():
        said = [each for each in asterisk(language) if each.name != "phonetic/C_P"]  # found only if case is ignored
        chosen = random.Random(0).sample([each for each in said if 2 < len(each.text.split()) < 12], 70)
        for number, each in enumerate(chosen):
            (own := folder / ("train" if number < 15 else "rest") / name).mkdir(parents=True, exist_ok=True)
            shutil.copy(each.audio, own / f"{name}{number}.wav")
            (own / f"{name}{number}.txt").write_text(each.text, "utf-8")
        rest[name] = read_corpus(folder / "rest" / name, need_text=False).utterances
    return folder / "train", rest


@pytest.fixture(scope="module")
def model(prompts, tmp_path_factory):
    flags = {"model": "seed-mfcc", "estimate": False, "network": False, "augment": 0, "tree": "keep"}
    pyasr.port(prompts[0], path := tmp_path_factory.mktemp("model") / "mine.model", **flags)
    return path


@pytest.fixture(scope="module")
def talk(prompts, tmp_path_factory):
    path = tmp_path_factory.mktemp("talk") / "talk.wav"
    return path, join(prompts[1], 100, random.Random(1), path)


@pytest.fixture(scope="module")
def decoded(talk, model, tmp_path_factory):
    pyasr.decode(talk[0], folder := tmp_path_factory.mktemp("decoded"), model=model, beam=8)
    return folder


def found_in(corpus, count=None):
    cuts = cut_into_turns(read_corpus(corpus, need_text=False).utterances, count, None, Resources(jobs=2))
    return [cuts[each] for each in sorted(cuts, key=lambda each: each.start)]


@pytest.mark.parametrize("count", [2, None])
def test_nearly_all_speech_goes_to_its_voice_and_no_piece_has_two(count, talk):
    path, true = talk
    (cut,) = found_in(path, count)
    assert right_share(true, cut.speakers.spoken) > 0.95
    assert list(dict.fromkeys(turn.label for turn in cut.speakers.turns)) == ["voice-1", "voice-2"]
    overlaps = np.array([[min(a.end, b.end) - max(a.start, b.start) for b in true] for a in cut.pieces])
    assert np.mean((overlaps > 0.3).sum(axis=1) == 1) > 0.9
    assert len({piece.speaker for piece in cut.pieces}) == 2


def test_the_voices_of_training_get_their_names_and_tiers(decoded, talk, model):
    assert pyasr.info(model)["voices"] == sorted(VOICES)
    right, wrong = named_shares(talk[1], read_rttm(decoded / "speakers.rttm")["talk"], VOICES)
    assert right > 0.95 and wrong < 0.03
    elan = pympi.Eaf(str(decoded / "talk.eaf"))
    assert list(elan.get_tier_names()) == ["text", "words", "confidence", "runners-up", *VOICES, "checked"]
    phrases = (each for name in VOICES for each in elan.get_annotation_data_for_tier(name))
    assert sorted(phrases) == elan.get_annotation_data_for_tier("text")
    assert [elan.get_parameters_for_tier(name)["PARTICIPANT"] for name in VOICES] == list(VOICES)


@pytest.mark.parametrize("suffix", ["eaf", "TextGrid"])
def test_a_corrected_draft_is_read_once(suffix, decoded, talk, tmp_path):
    for path in (talk[0], decoded / f"talk.{suffix}"):
        shutil.copy(path, tmp_path)
    corpus = read_corpus(tmp_path, need_text=True, checked=["all"])
    assert (
        " ".join(each.text for each in sorted(corpus.utterances, key=lambda each: each.start)).split()
        == (decoded / "text").read_text("utf-8").split()[1:]
    )
    assert {each.speaker for each in corpus.utterances} == set(VOICES)


def test_search_and_the_report_say_who_speaks(decoded, talk):
    word = max((decoded / "text").read_text("utf-8").split(), key=len)
    (hit,) = pyasr.search(decoded, word, top=1)
    assert [hit["speaker"]] == [
        turn.label for turn in talk[1] if turn.start < (hit["start"] + hit["end"]) / 2 < turn.end
    ]
    page = pyasr.report(decoded).read_text("utf-8")
    assert "Who speaks" in page and page.count("<audio") == 2
    assert "<audio" not in pyasr.report(decoded, worst=0).read_text("utf-8")


@pytest.mark.parametrize("is_named", [False, True])
def test_given_segments_stay_whole_and_given_speakers_stand(is_named, talk, tmp_path):
    path, true = talk
    write_table(tmp_path / "wav.scp", {"talk": path})
    write_table(tmp_path / "segments", {f"s{n:02}": f"talk {turn.start} {turn.end}" for n, turn in enumerate(true)})
    if is_named:
        write_table(tmp_path / "utt2spk", {f"s{n:02}": "AB"[n < 3] for n in range(len(true))})
    cuts = found_in(tmp_path)
    assert [(piece.start, piece.end) for cut in cuts for piece in cut.pieces] == [turn[:2] for turn in true]
    turns = [turn for cut in cuts for turn in cut.speakers.spoken]
    assert {cut.speakers.were_found for cut in cuts} == {not is_named}
    assert "".join(turn.label for turn in turns).startswith("BBBAAA") if is_named else right_share(true, turns) > 0.95


def test_one_voice_in_a_speakers_folder_keeps_that_name(prompts, tmp_path):
    (tmp_path / "Ana").mkdir()
    join({"Olga": prompts[1]["Olga"]}, 60, random.Random(0), tmp_path / "Ana/story.wav")
    (cut,) = found_in(tmp_path)
    assert {turn.label for turn in cut.speakers.turns} == {"Ana"}


@pytest.mark.parametrize("seconds", [0.05, 1, 40])
def test_a_recording_with_no_speech_has_no_turns(seconds, tmp_path):
    soundfile.write(tmp_path / "hum.wav", 0.1 * np.sin(0.2 * np.arange(int(16000 * seconds))), 16000)
    (cut,) = found_in(tmp_path, 3)
    assert cut.pieces and not cut.speakers.spoken


def test_an_impossible_number_of_speakers_is_refused(talk, tmp_path):
    with pytest.raises(pyasr.InputError, match="--speakers cannot be 0"):
        pyasr.decode(talk[0], tmp_path, speakers=0)
