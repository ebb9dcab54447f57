"""Lexicons with headings, in workbooks, and with words that begin like comments."""

import pytest
from workbooks import save_workbook

from pyasr import InputError
from pyasr._lexicon.entries import read_entries

WORDS = [("kama", "k a m a"), ("cha", "tʃ a")]


def pairs(path):
    return [(each.spelling, " ".join(each.symbols)) for each in read_entries(path, None, digit_phones=False)]


@pytest.fixture
def entries(tmp_path):
    def read(text):
        (tmp_path / "lexicon").write_text(text, encoding="utf-8")
        return pairs(tmp_path / "lexicon")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "word\tipa\tGloss\nkama\tk a m a\tbed\ncha\ttʃ a\n",
        'Gloss,Headword,Pronunciation\n"bed, cot",kama,k a m a\n,cha,tʃ a\n,,\n',
        "Gloss\tLexeme Form\tPhonemes\nbed\tkama\t/k a m a/\n\tcha\t/tʃ a/\n",
        "sep=;\nPalabra;Gloss;Pronunciación\nkama;bed;k a m a\ncha;tea;tʃ a\n",
        'Word,Gloss,IPA\nkama,"bed,\n\nor a ""cot""",k a m a\ncha,tea,tʃ a\n',
        "Word,Gloss,IPA\nkama,bed,[ka.ma]\ncha,tea,/tʃa/\n",
    ],
)
def test_columns_are_found_by_their_headings(entries, caplog, text):
    assert entries(text) == WORDS
    assert 'columns that are not read: "Gloss"' in caplog.text


def test_a_lexicon_may_hold_the_word_word(entries):
    assert entries("sound\ts aʊ n d\nword\tw ɜ d\n") == [("sound", "s aʊ n d"), ("word", "w ɜ d")]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([["kama", "k a m a"], ["cha", "tʃ a"]], ""),
        ([["kama", 1, "k a m a"], ["cha", 0.5, "tʃ a"]], ""),
        ([["kama", "k", "a", "m", "a"], ["cha", "tʃ", "a"]], ""),
        ([["kama", "kama"], ["cha", "tʃa"]], ""),
        ([["kama", "k a m a", "bed"], ["cha", "tʃ a", "tea"]], '"column 3"'),
        ([["Words"], [None, "IPA", "Word"], [None, "k a m a", "kama"], [None, "tʃ a", "cha"]], "above the headings"),
    ],
)
def test_a_workbook(tmp_path, caplog, rows, named):
    assert pairs(save_workbook(tmp_path / "words.XLSX", Sheet=rows)) == WORDS
    assert named in caplog.text if named else "not read" not in caplog.text


def test_glosses_are_not_taken_for_phones(tmp_path):
    with pytest.raises(InputError, match='xlsx:1: no column is headed "IPA"'):
        pairs(save_workbook(tmp_path / "words.xlsx", Sheet=[["Word", "Gloss"], ["kama", "bed"]]))


def test_a_stress_mark_opens_no_quoted_cell(entries):
    assert entries('word\tsampa\nka\t"k a\nta\t"t a\n') == [("ka", '"k a'), ("ta", '"t a')]


def test_words_that_a_spreadsheet_took_for_formulas(tmp_path):
    path = save_workbook(tmp_path / "words.xlsx", Sheet=[["=ka", "k a"], ["=-ma", "m a"]])
    assert pairs(path) == [("=ka", "k a"), ("-ma", "m a")]


@pytest.mark.parametrize(("word", "phones"), [("#ka", "ǂ k a"), ("//a", "ǁ a"), ("|a", "ǀ a"), ("#", "ǂ")])
def test_a_click_may_look_like_a_comment(entries, word, phones):
    assert entries(f"# my words\n// by me\n{word} {phones}\nka k a # a note\n") == [(word, phones), ("ka", "k a")]


def test_an_entry_that_is_commented_out_is_named(entries, caplog):
    assert entries("ka k a\n#ta t a\n") == [("ka", "k a")]
    assert "read as comments: 2." in caplog.text
