"""Recognizing a phrase again with her text as its start, and learning from what she has checked."""

import pytest
from editing import WORDS
from synthetic import speak, write_corpus

import pyasr
from benchmarks.typist import count_keys
from pyasr._library.inputs import Resources
from pyasr._library.interactive import PhraseRecognizer


@pytest.fixture(scope="module")
def model(source_model, tmp_path_factory):
    folder, seen = tmp_path_factory.mktemp("spelt"), dict(list(WORDS.items())[:30])
    corpus = write_corpus(folder / "train", seen, speak(seen, "seen", speakers=2, each=14))
    pyasr.port(corpus.folder, folder / "model", model=source_model, estimate=False, augment=0)
    return pyasr.Model.load(folder / "model")


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    new = dict(list(WORDS.items())[30:])
    return pyasr.Speech.read(write_corpus(tmp_path_factory.mktemp("new"), new, speak(new, "new", 1, 4)).folder)


@pytest.fixture(scope="module")
def heard(model, said):
    return PhraseRecognizer.of(model).hear(said, Resources(jobs=1))


def test_any_true_start_is_completed_to_the_phrase_once_its_words_are_taught(model, heard):
    taught = PhraseRecognizer.of(model).taught([each.utterance.text for each in heard])
    for each in heard[:2]:
        text = each.utterance.text
        assert [text[:end] + taught.continued(each, text[:end]).rest for end in range(len(text) + 1)] == [text] * (
            len(text) + 1
        )


def test_teaching_changes_the_drafts(model, heard):
    """The sound does not tell where a word ends, so a spelling with no spaces can be taught."""
    first, joined = PhraseRecognizer.of(model), heard[0].utterance.text.replace(" ", "", 1)
    drafts = [[word.label for word in each.words(heard[0])] for each in (first, first.taught([f"{joined} 2017"] * 3))]
    assert [each[0] == joined.split()[0] for each in drafts] == [False, True]


@pytest.mark.parametrize("start", ["{}, ", "[laughs] {} ", "¿{}? ", "{} 你 "])
def test_capitals_punctuation_noises_and_unknown_letters_are_passed_over(start, model, heard):
    first, rest = heard[0].utterance.text.split(" ", 1)
    found = PhraseRecognizer.of(model).continued(heard[0], start.format(first.title())).rest
    assert found.replace(" ", "") == rest.replace(" ", "")


def test_the_typist_needs_few_keys_where_the_letters_are_right(model, said):
    keys = count_keys(model, said, 1)
    assert keys["typing"] == sum(len(each.text.replace("š", "s\u030c")) + 1 for each in said)
    assert len(said) <= keys["edit"] < keys["typing"] / 3
