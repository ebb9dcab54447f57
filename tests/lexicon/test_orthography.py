"""Orthography tables, and the words that a speller makes with them."""

import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr import InputError
from pyasr._lexicon import Lexicon, Variant
from pyasr._lexicon.orthography import matches, read_orthography, write_orthography
from pyasr._lexicon.speller import Speller
from pyasr._phones import NOISE
from pyasr._writing import WritingSystem, infer

RULES = {"ng": ("ŋ",), "x": ("k", "s"), "h": (), "n\u0303": ("ɲ",)}


@pytest.fixture
def read(tmp_path):
    def from_text(text, alphabet="ipa", encoding="utf-8"):
        (tmp_path / "table").write_bytes(text.encode(encoding))
        table = read_orthography(tmp_path / "table", alphabet, None)
        writing = infer((), table.spellings)
        return Speller(table.rules(writing), table.symbols, writing=writing)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        "ng ŋ\nx k s\nh ∅\nñ ɲ",
        "# mine\r\nNG\tŋ\r\nX\tk s  # as in taxi\r\n\r\nH\t\r\nN\u0303\tɲ\r\n",
        "ng → ŋ\nx -> k s\nh => -\nñ→ɲ\n",
        "ng = /ŋ/\nx > [k s]\nh\nñ = ɲ\n",
        'Grapheme,IPA\n"ng","ŋ"\nx,"k s"\nh,\nñ,ɲ\n,\n',
        "sep=;\nMy alphabet\nIPA;Example;Letter\nŋ;a, b;ng\nk s;taxi;x\n;hora;h\n;;\nɲ;año;ñ\n",
        "```\nOrth\tPhon\tNote\nng\tŋ\tas in sing\nx\tk s\nh\nñ\tɲ\n```\n",
        "letters;phones\nng;ŋ;\nx;k s;\nh;NULL;\nñ;ɲ;\nng;ŋ;\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_as_people_write_it(read, text, encoding):
    assert read(text, encoding=encoding).rules == RULES


def test_another_alphabet_keeps_the_users_symbols(read):
    speller = read("ng N\na A:\n", "xsampa")
    assert speller.lexicon(["Anga"]).words["anga"].variants == (Variant(("ɑː", "ŋ", "ɑː"), ("A:", "N", "A:")),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a a\nb b\na ə\n", '3.*"a" has other phones on line 1'),
        ("letter,ipa\na,a\n,ŋ", "3.*not a letter"),
        ("# none\nh\n", "no rules"),
    ],
)
def test_a_bad_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_written_table_is_read_back(tmp_path):
    rules = RULES | {"^k": ("ɡ",), "e$": (), "'": ("ʔ",), "\u11a8": ("k",), "ш": ("ʃ",)}
    write_orthography(tmp_path / "table", rules)
    assert read_orthography(tmp_path / "table", "ipa", None).rules(WritingSystem()) == rules


@given(st.text("abc", min_size=1, max_size=9), st.sets(st.from_regex(r"\^?[abc]{1,3}\$?", fullmatch=True)))
@settings(derandomize=True, max_examples=100, deadline=None)
def test_words_are_cut_as_by_a_regular_expression(word, keys):
    ordered = sorted(keys, key=lambda key: (-len(key.strip("^$")), "^" not in key, "$" not in key))
    pattern = "|".join(f"({key})" for key in [*ordered, "."])
    expected = [[*ordered, found[0]][found.lastindex - 1] for found in re.finditer(pattern, word)]
    assert list(matches(word, keys, 3)) == expected


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("ngana", "ŋ a n a"),
        ("nggax", "ŋ ɡ a k s"),
        ("ñaha", "ɲ a a"),
        ("h", "h"),  # it was said, so it cannot be silent
        ("ele", "ɛ l"),
        ("éla", "ɛ l a"),
        ("n'a", "n ʔ a"),
        ("a12", f"a {NOISE}"),
    ],
)
def test_phones_of_words(read, word, phones):
    speller = read("ng ŋ\nngg ŋ ɡ\nx k s\nh\nñ ɲ\ne ɛ\ne$\n’ ʔ\na a\n")
    for form in ("NFC", "NFD"):
        (entry,) = speller.lexicon([unicodedata.normalize(form, word)]).words.values()
        assert [" ".join(variant.units) for variant in entry.variants] == [phones]


def test_known_words_keep_their_pronunciations():
    known = Lexicon.from_entries((word, Variant(("o",), ("o",))) for word in ("eau", "unsaid"))
    words = Speller(RULES).lexicon(["Eau, xa [cough]"], known).words
    assert {key: word.variants[0].units for key, word in words.items() if word.is_speech} == {
        "eau": ("o",),
        "xa": ("k", "s", "a"),
    }


def test_letters_without_a_rule_are_named():
    assert list(Speller(RULES).unlisted(["ngaño", "x-é"])) == ["a", "e\u0301", "o"]


def test_rows_that_the_writing_system_makes_alike_are_named(tmp_path, caplog):
    (tmp_path / "table").write_text("A ə\na a\n", "utf-8")
    assert read_orthography(tmp_path / "table", "ipa", None).rules(WritingSystem()) == {"a": ("a",)}
    assert 'table:1: "A" is read as "a"' in caplog.text
