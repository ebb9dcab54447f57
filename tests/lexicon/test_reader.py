import json
import pickle

import pytest

from pyasr._base.errors import InputError
from pyasr._lexicon import Lexicon, Variant, read_lexicon


@pytest.fixture
def read(tmp_path):
    def read(text, codec="utf-8", **options):
        (tmp_path / "lexicon.txt").write_bytes(text.encode(codec))
        return read_lexicon(tmp_path / "lexicon.txt", **options)

    return read


def table(lexicon):
    return {key: {" ".join(v.units): v.probability for v in word.variants} for key, word in lexicon.words.items()}


@pytest.mark.parametrize(
    "text",
    [
        "the ð ə\nthe ð iː\ncat k æ t",
        ";;; heading\r\n# note\r\n\r\nCAT  k ˈæ t # noun\r\nTHE\tð\u00a0ə\r\nTHE(2)\tð i:\r\n",
        "the 0.5 ð ə\nthe 0,5 ð iː\ncat 1 k æ t\nthe 0.1 ð ə",
        "the\t0.99\t0.04\t2.1\t1.2\tð ə\nthe\t0.99\t0.5\t1\t1\tð iː\ncat\tk æ t",
        "the\t1\t0\t0\t0\tð ə\nthe\t1\t0\t0\t0\tð iː\ncat\t0\t0\t0\t0\tk æ t",
        "the /ð ə/\nthe [ð i ː]\ncat ˈ k æ t ˥˩",
        '"the"\t"1"\t"ð ə"\n"the"\t"1"\t"ð iː"\n"cat"\t"1"\t"k æ t"',
        "the ð ə 1\nthe ð iː 2\ncat k æ t 3",
    ],
)
def test_layouts(read, text, caplog):
    assert table(read(text)) == {"cat": {"k æ t": 1}, "the": {"ð ə": 1, "ð iː": 1}}
    assert not caplog.records


def test_probabilities_are_scaled_and_zero_stays_possible(read):
    assert table(read("a 0.2 a\na 0.4 e\na 0 i")) == {"a": {"e": 1, "a": 0.5, "i": 0.001}}


@pytest.mark.parametrize("column", ["", "1 ", "1.0 ", "1 0.1 1.0 1.0 "])
def test_sampa_digits_are_phones(read, column):
    lexicon = read(f"oeuf {column}9 f\neux {column}2\ny {column}1 m", alphabet="xsampa")
    assert table(lexicon) == {"eux": {"ø": 1}, "oeuf": {"œ f": 1}, "y": {"ɨ m": 1}}


@pytest.mark.parametrize("alphabet", ["sampa", "xsampa"])
@pytest.mark.parametrize("column", ["", "1 ", "0.5 ", "40 ", "1 0.1 1.0 1.0 "])
@pytest.mark.parametrize("more", ["", "\nab {}a p"])
def test_sampa_diphthongs_of_two_digits_are_phones(read, alphabet, column, more):
    lexicon = read(f"örtchen {column}96 t\nöhr {column}26{more.format(column)}", alphabet=alphabet)
    assert [table(lexicon)[word] for word in ("örtchen", "öhr")] == [{"œɐ t": 1}, {"øɐ": 1}]


def test_a_count_that_looks_like_a_sampa_diphthong_stays_in_its_column(read):
    assert table(read("ab 96 a p\nab 48 a b", alphabet="sampa")) == {"ab": {"a p": 1, "a b": 0.5}}


def test_the_users_spelling_is_kept(read):
    lexicon = read("Gute g u: t͡s ə\n<unk> SPN\n!SIL SIL\nSIL SIL\nsil s i l", "utf-16")
    assert lexicon.words["gute"].spelling == "Gute"
    assert lexicon.words["gute"].variants == (Variant(("ɡ", "uː", "ts", "ə"), ("g", "u:", "t͡s", "ə"), 1),)
    assert lexicon.units() == ["i", "l", "s", "sil", "spn", "ts", "uː", "ə", "ɡ"]
    assert lexicon.spellings()["uː"] == "u:"
    assert [key for key, word in lexicon.words.items() if word.is_speech] == ["gute", "sil"]
    assert table(lexicon)["sil"] == {"s i l": 1}


def test_a_code_page(read):
    with pytest.raises(InputError, match=r":2: .*--encoding"):
        read("a a\nété e t e", "cp1252")
    assert "été" in read("a a\nété e t e", "cp1252", encoding="cp1252").words


def test_odd_symbols_are_named_once(read, caplog):
    lexicon = read("ata ɑ t[ ɑ\ntan t[ ɑ N\nmiro m i r o ж")
    assert table(lexicon)["tan"] == {"t̪ ɑ ŋ": 1}
    assert caplog.text.count('"t[" as t̪') == caplog.text.count('"ж" as a phone of its own') == 1


def test_a_title_row_does_not_pass_in_silence(read, caplog):
    read("word pronunciation\na a\nbe b i")
    assert '"pronunciation"' in caplog.text


def test_skipped_entries_are_named(read, caplog):
    assert list(read("a\ta\nb\tb e\nbare\n?\tk\nnew york\tn u").words) == ["a", "b"]
    assert all(named in caplog.text for named in ('"bare" (line 3)', '"?" (line 4)', '"new york" (line 5)'))


@pytest.mark.parametrize(
    ("text", "alphabet", "message"),
    [
        ("a AH0\nbe B IY1", "ipa", ':1: "AH0" is not IPA, nor are 2 of the other 2 phones. .* --alphabet arpabet.'),
        ("a ah\nbe b iy", "ipa", "--alphabet arpabet"),
        ("a AH0\nbe B IY1", "xsampa", "--alphabet arpabet"),
        ("b b\nshe S i:\nthe D @", "ipa", ':2: "S" is not IPA.* --alphabet xsampa'),
        ("she ʃ iː\nthe ð ə", "arpabet", "--alphabet ipa"),
        ("дом д о м\nкит к и т", "ipa", "Write the phones in IPA"),
        ("a a", "pinyin", "choose one of"),
        ("cat kæt\ndog dɒɡ", "ipa", "space between the phones"),
        ("cat,k æ t\ndog,d ɒ ɡ", "ipa", 'separated by ","'),
        ("a 1.0 a\nb -2.3 b", "ipa", ":2: -2.3 is not a probability"),
        ("\\data\\\nngram 1=2", "ipa", "language model"),
        ("a\t0.5\ta\nbe\tn/a\tb i", "ipa", ':2: "n/a" stands where'),
        ("cat\ndog", "ipa", "no pronunciations"),
        ("", "ipa", "no pronunciations"),
    ],
)
def test_refusals_name_the_remedy(read, text, alphabet, message):
    with pytest.raises(InputError, match=message):
        read(text, alphabet=alphabet)


def test_json_and_pickle_give_the_same_lexicon(read):
    lexicon = read("The 1 DH AH0\nthe 0.3 DH IY1\n<unk> 1 spn", alphabet="arpabet")
    lexicon.tokenize("the")
    assert Lexicon.from_json(json.loads(json.dumps(lexicon.to_json())), lexicon.writing) == lexicon
    assert pickle.loads(pickle.dumps(lexicon)) == lexicon


@pytest.mark.parametrize(
    "variants", [[], [["", "", 1]], [["a b", "a", 1]], [["a", "", 0]], [["a", "", "1"]], [[3, "", 1]], [["a"]], 7]
)
def test_damaged_json(variants):
    with pytest.raises(InputError, match="damaged"):
        Lexicon.from_json([["a", "a", variants]])
