"""The layouts in which people keep an orthography table."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from workbooks import save_workbook

from pyasr import InputError
from pyasr._lexicon.orthography_table import read_rows

SMALL = [("a", "a"), ("ch", "tʃ"), ("x", "k s")]
BOTH_CASES = [("A", "a"), ("a", "a"), ("Ch", "tʃ"), ("ch", "tʃ"), ("X", "k s"), ("x", "k s")]


def pairs(path):
    return [(row.spelling, " ".join(row.symbols)) for row in read_rows(path, None)]


@pytest.fixture
def rows(tmp_path):
    def read(text):
        (tmp_path / "table").write_text(text, encoding="utf-8")
        return pairs(tmp_path / "table")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "A a\ta\nCh ch\ttʃ\nX x\tk s\n",
        "A, a\t/a/\nCh, ch\t/tʃ/\nX, x\t/k s/\n",
        "A/a\t[a]\nCh/ch\t[tʃ]\nX/x\t[k s]\n",
        "Aa\ta\nChch\ttʃ\nXx\tk s\n",
        "A\ta\ta\nCh\tch\ttʃ\nX\tx\tk s\n",
        "A a a\nCh ch tʃ\nX x k s\n",
        "A a,a\nCh ch,tʃ\nX x,k s\n",
        "A a → a\nCh ch → tʃ\nX x → k s\n",
        "A (a)\ta\tama\nCh (ch)\ttʃ\tchapa\nX (x)\tk s\ttaxi\n",
    ],
)
def test_an_alphabet_chart(rows, text):
    assert rows(text) == BOTH_CASES


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("a\ta\tama\nch\ttʃ\tchapa\nx\tk s\ttaxi\n", '"column 3"'),
        ("a\tama\ta\nch\tchapa\ttʃ\nx\ttaxi\tk s\n", '"column 2"'),
        ("a;a;ama;mother\nch;tʃ;chapa;roof\nx;k s;taxi;cab\n", '"column 3", "column 4"'),
        ("a a ama\nch tʃ chapa\nx k s taxi\n", '"column 3"'),
        ("Letra,Ejemplo,Sonido\na,ama,a\nch,chapa,tʃ\nx,taxi,k s\n", '"Ejemplo"'),
        ("Our alphabet,\n\na,a\nch,tʃ\nx,k s\n", "above the table are not read: 1."),
        ("#\tLetter\tIPA\n1\ta\ta\n2\tch\ttʃ\n3\tx\tk s\n", '"#"'),
        ("<a>\ta (as in ama)\n<ch>\ttʃ as in chapa\n<x>\tk s\n", "remark, on these lines: 1, 2"),
    ],
)
def test_examples_are_no_phones_and_are_named(rows, caplog, text, named):
    assert rows(text) == SMALL
    assert named in caplog.text


@pytest.mark.parametrize("letters", ["c,k", "c, k", "c / k", "c ~ k", "c or k"])
def test_several_letters_for_one_sound(rows, letters):
    assert rows(f"a\ta\n{letters}\tk\n") == [("a", "a"), ("c", "k"), ("k", "k")]


@pytest.mark.parametrize("sounds", ["o ~ ɔ", "o~ɔ", "o, ɔ", "o / ɔ", "o or ɔ", "[o] ~ [ɔ]", "/o/, /ɔ/"])
def test_of_several_sounds_the_first_is_taken(rows, caplog, sounds):
    assert rows(f"a\ta\no\t{sounds}\n") == [("a", "a"), ("o", "o")]
    assert "only the first is used" in caplog.text


@pytest.mark.parametrize("text", ["a a\nb b\nc,k k\n", "a a\nb b\no ~ ɔ\n", "a\ta\nb\tb\nc k\tk\n"])
def test_an_unclear_row_is_refused_with_its_line(rows, text):
    with pytest.raises(InputError, match="table:3"):
        rows(text)


def test_a_cldf_profile(rows, caplog):
    text = (
        "Grapheme\tIPA\n^\tNULL\n$\tNULL\n^w\tu/w\nai$\ta i/j\n-\t+\nts\t!ts/ts ə\nh\th/∅\n \t_\nj\tj /ə\n<a>\tNULL\n"
    )
    assert rows(text) == [("^w", "w"), ("ai$", "a j"), ("-", ""), ("ts", "ts ə"), ("h", ""), ("j", "j ə"), ("<a>", "")]
    assert not caplog.text


def test_a_profiles_rule_for_several_words_is_named(rows, caplog):
    assert rows("Grapheme\tIPA\na\ta\nka ka\tk a + k a\nn t\tn _ d\n") == [("a", "a")]
    assert "cannot span words, and is not used, on these lines: 3, 4." in caplog.text


@pytest.mark.parametrize("sign", "!?:/#‖·7@=.,;>|'\"*+")
@pytest.mark.parametrize("form", ["a\ta\n{}\tʔ\n", "a a\n{} ʔ\n", "letter\tipa\na\ta\n{}\tʔ\n", "a → a\n{} → ʔ\n"])
def test_a_sign_is_a_letter(rows, form, sign):
    assert rows("# my letters\n" + form.format(sign)) == [("a", "a"), (sign, "ʔ")]


@pytest.mark.parametrize("symbol", ["ǂ", "=\\", "?", "N", "ŋ ǂ"])
def test_a_hash_is_a_letter_in_any_alphabet(rows, symbol):
    assert rows(f"# clicks\n#\t{symbol}\na\ta\n") == [("#", symbol), ("a", "a")]


def test_a_row_that_is_commented_out_is_named(rows, caplog):
    assert rows("a\ta\n#b\tb\n# a remark\n") == [("a", "a")]
    assert "comments, as no row makes # a letter: 2." in caplog.text


def test_case_is_handed_on(rows):
    assert rows("n\tn\nN\tŋ\n") == [("n", "n"), ("N", "ŋ")]


@pytest.mark.parametrize("heading", [[], [["My alphabet"], [], ["Letter", "IPA", "Example"]]])
def test_a_workbook(tmp_path, caplog, heading):
    table = [*heading, ["a", "a", "ama"], [7, "ʔ", "a7a"], ["=", "ǂ", "=ama"], ["x", "k s", "taxi"]]
    path = save_workbook(tmp_path / "t.xlsx", Notes=[["by me"]], Alphabet=table)
    assert pairs(path) == [("a", "a"), ("7", "ʔ"), ("=", "ǂ"), ("x", "k s")]
    assert 'sheets that are not read: "Notes"' in caplog.text and "columns that are not read" in caplog.text


@given(
    st.dictionaries(
        st.from_regex(r"\^?[aAknñ'!?:7か]{1,3}\$?", fullmatch=True),
        st.lists(st.sampled_from(["a", "aː", "ai", "k", "kʰ", "n", "ŋ", "ʔ", "ǃ"]), max_size=3).map(" ".join),
        min_size=1,
    )
)
@settings(derandomize=True, max_examples=300, deadline=None)
def test_a_plain_table_is_never_taken_for_a_chart(tmp_path_factory, rules):
    path = tmp_path_factory.getbasetemp() / "plain-table"
    path.write_text("".join(f"{key}\t{phones or '∅'}\n" for key, phones in {"b": "b", **rules}.items()), "utf-8")
    assert pairs(path) == [("b", "b"), *rules.items()]
