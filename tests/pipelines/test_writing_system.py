"""A language that writes ʃ as S, x as ! and a tone as a digit, from `check` to `score`."""

import numpy as np
import pympi
import pytest
from synthetic import RATE, invent_words, speak, write_corpus, write_table

import pyasr
from pyasr import _core


def spelt(word):
    return word.replace("ʃ", "S").replace("x", "!").replace("a", "a5").replace("i", "i1")


WORDS = {spelt(word): phones for word, phones in invent_words("mnsʃx", "aiuo", 30, seed=5).items()}


def lines(path):
    return dict(line.split(maxsplit=1) for line in path.read_text("utf-8").splitlines())


@pytest.fixture(scope="module")
def train(tmp_path_factory):
    corpus = write_corpus(tmp_path_factory.mktemp("train"), WORDS, speak(WORDS, "signs", speakers=3, each=12))
    said = lines(corpus.folder / "text")
    write_table(corpus.folder / "text", {name: f'ANA: "{text}," (0.3)' for name, text in said.items()})
    (corpus.folder.parent / "table.txt").write_text("S ʃ\ns s\n! x\n", "utf-8")
    return corpus


@pytest.fixture(scope="module")
def model(source_model, train, tmp_path_factory):
    path = tmp_path_factory.mktemp("signs") / "model"
    pyasr.port(train.folder, path, model=source_model, orthography=train.folder.parent / "table.txt")
    return path


def test_check_shows_the_alphabet_and_doubts_what_it_would_merge(train):
    alone, told = pyasr.check(train.folder), pyasr.check(train.folder, orthography=train.folder.parent / "table.txt")
    assert "S" not in alone["alphabet"] and any("S→s" in each["message"] for each in alone["problems"])
    assert set(told["alphabet"]) == set("mnsS!aiuo") and set(told["tones"]) == {"1", "5"}
    assert told["dropped"][","]["count"] == told["remarks"]["pause"]["count"] == 36 and not told["merged"]


def test_the_letters_and_tones_come_back_in_the_output(model, train, tmp_path):
    heard = pyasr.decode(train.folder, tmp_path, model=model)
    right = sum(heard[name].split() == [word.label for word in each.words] for name, each in train.utterances.items())
    assert right >= 30 and pyasr.score(train.folder, tmp_path, model=model).cer < 2


def test_score_counts_the_models_letters(model, tmp_path):
    write_table(tmp_path / "said", {"u": "Sa5 !o"})
    write_table(tmp_path / "heard", {"u": "sa5 o"})
    assert pyasr.score(tmp_path / "said", tmp_path / "heard", model=model).wer == 100
    assert pyasr.score(tmp_path / "said", tmp_path / "heard", writing_system=f"{model}.writing.txt").wer == 100
    assert pyasr.score(tmp_path / "said", tmp_path / "heard").wer == 0


def test_a_language_model_keeps_them(model, train, tmp_path):
    pyasr.lm(train.folder, tmp_path / "lm.arpa", writing_system=f"{model}.writing.txt")
    pyasr.decode(train.folder, tmp_path / "out", model=model, lm=tmp_path / "lm.arpa")
    assert pyasr.score(train.folder, tmp_path / "out", model=model).wer < 2


@pytest.mark.parametrize("as_written", [False, True])
def test_align_adds_the_words_as_they_were_written(model, train, tmp_path, as_written):
    pyasr.align(train.folder, tmp_path, model=model, subtitles_as_written=as_written)
    name, utterance = next(iter(train.utterances.items()))
    said = [word.label for word in utterance.words]
    grid = pympi.TextGrid(str(tmp_path / f"{name}.TextGrid"))
    words, written = (
        [each for each in grid.get_tier(tier).get_intervals() if each[2]] for tier in ("words", "written")
    )
    assert [each[2] for each in words] == said and [each[:2] for each in words] == [each[:2] for each in written]
    assert " ".join(each[2] for each in written).replace('""', '"') == f'"{" ".join(said)},"'
    assert (',"' in (tmp_path / f"{name}.srt").read_text("utf-8")) == as_written


def test_the_cpp_aligner_reads_the_same_words(model, train):
    aligner = _core.model.Aligner(_core.model.Model(str(model)))
    for each in list(train.utterances.values())[:6]:
        said = [word.label for word in each.words]
        words, _, missing = aligner.align(each.samples.astype(np.float32), RATE, f'"{"/".join(said)},"')
        assert [word[2] for word in words] == said and not missing


def test_with_no_table_the_phone_tier_shows_the_letters_and_an_edited_file_counts(source_model, train, tmp_path):
    edited = tmp_path / "model.writing.txt"
    edited.write_text(text := "letters: S !\ntones: 1 5\n", "utf-8")
    pyasr.port(train.folder, tmp_path / "model", model=source_model, writing_system=edited, estimate=False)
    phones = pyasr.align(train.folder, tmp_path / "out", model=tmp_path / "model")
    assert {phone.label for own in phones.values() for phone in own} == {*"mnsS!aiuo", "sil"}
    assert edited.read_text("utf-8") == text


def test_a_flex_lexicon_with_no_pronunciations_is_a_list_of_words(source_model, target_train, tmp_path):
    entry = '<entry><lexical-unit><form lang="qaa"><text>nolusa</text></form></lexical-unit></entry>'
    (tmp_path / "words.lift").write_text(f"<lift>{entry}</lift>", "utf-8")
    pyasr.port(target_train.folder, tmp_path / "m", model=source_model, lexicon=tmp_path / "words.lift", estimate=False)
    assert lines(tmp_path / "m.lexicon.txt")["nolusa"] == "n o l u s a"
