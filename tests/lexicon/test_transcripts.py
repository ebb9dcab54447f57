import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._base.errors import InputError
from pyasr._lexicon import Lexicon, Variant, check_coverage


def lexicon_of(words):
    return Lexicon.from_entries((word, Variant(("a",), ("a",))) for word in words.split())


@pytest.mark.parametrize(
    ("words", "text", "keys"),
    [
        ("café don't", "“Cafe\u0301,” — DON’T!", "café don't"),
        ("well known e-mail e mail box", "well-known e-mail-box well-made", "well known e-mail box well-made"),
        ("l' eau john 's", "L’eau John's", "l' eau john 's"),
        ("yes 'em", "'yes' 'em", "yes 'em"),
        ("noise", "[noise] <unk> other", "[noise] <unk> other"),
        ("研究 研究生 生命 起源", "研究生命起源。猫", "研究 生命 起源 猫"),
        ("我 用", "我用iPhone 12", "我 用 iphone 12"),
        ("กิน ข้าว", "กินข้าวดี", "กิน ข้าว ดี"),
        ("བོད་ སྐད་", "བོད་སྐད་", "བོད སྐད"),
        ("가", "가가", "가가"),
    ],
)
def test_tokenize(words, text, keys):
    assert lexicon_of(words).tokenize(text) == keys.split()


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("山川木", min_size=1, max_size=3), min_size=1, max_size=8))
def test_unspaced_text_made_of_known_words_is_cut_into_known_words(words):
    keys = lexicon_of(" ".join(words)).tokenize("".join(words))
    assert "".join(keys) == "".join(words)
    assert set(keys) <= set(words)
    assert len(keys) <= len(words)


def test_missing_words_are_listed_by_frequency(caplog):
    transcripts = [["a", "x", "y"], ["b", "y", "[noise]"]]
    assert check_coverage(lexicon_of("a b"), iter(transcripts), "lexicon.txt") == {"y": 2, "x": 1}
    assert len(caplog.records) == 1
    assert "y (2), x (1)" in caplog.text


def test_full_coverage_is_silent(caplog):
    assert not check_coverage(lexicon_of("a"), [["a"], []], None)
    assert not caplog.records


@pytest.mark.parametrize(
    ("words", "text", "cause"),
    [
        ("дом кот", "dom kot", "Cyrillic script and they are in Latin"),
        ("été où", "ete ou", "accents"),
        ("schön grün", "schã¶n grã¼n", "encoding"),
        ("cat dog", "hund katze", "another language"),
    ],
)
def test_little_overlap_is_refused_with_its_cause(words, text, cause):
    with pytest.raises(InputError, match=f"lexicon.txt: .*only 0 of .*{cause}"):
        check_coverage(lexicon_of(words), [text.split()], "lexicon.txt")
