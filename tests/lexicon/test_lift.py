"""Lexicons as FLEx and WeSay export them."""

import pytest

from pyasr import InputError
from pyasr._lexicon.cutting import cut_phones
from pyasr._lexicon.entries import read_entries


def field(name, **texts):
    forms = (f'<form lang="{lang.replace("_", "-")}"><text>{text}</text></form>' for lang, text in texts.items())
    return f"<{name}>{''.join(forms)}</{name}>"


def entry(word, *fields, **other_systems):
    return f"<entry>{field('lexical-unit', qaa=word, **other_systems)}{''.join(fields)}</entry>"


def lift(*entries):
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<lift version="0.13">', *entries, "</lift>"])


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="words.lift", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        entries = read_entries(tmp_path / name, None, digit_phones=False)
        return [(each.line, each.spelling, " ".join(each.symbols)) for each in entries]

    return from_text


@pytest.mark.parametrize(("name", "encoding"), [("a.lift", "utf-8"), ("a.LIFT", "utf-16"), ("a.xml", "utf-16")])
def test_every_place_of_a_pronunciation(read, name, encoding):
    text = lift(
        entry("cha", qaa_fonipa="tʃʰaː", qaa_Zxxx_x_audio="cha.wav"),
        entry("o<span>k</span>o", field("pronunciation", qaa="[oko], [ɔko]")),
        entry("nak", field("citation", qaa="naka"), field("pronunciation", qaa_fonipa="naka"), qaa_fonipa="nak"),
        entry("mi", field("variant", qaa="me", qaa_fonipa="me"), qaa_fonipa="mi"),
        entry("old", qaa_fonipa="old").replace("<entry", '<entry dateDeleted="2020-01-01"'),
    )
    assert read(text, name, encoding) == [
        (3, "cha", "tʃʰ aː"),
        (4, "oko", "o k o"),
        (4, "oko", "ɔ k o"),
        (5, "naka", "n a k a"),
        (5, "nak", "n a k"),
        (6, "mi", "m i"),
        (6, "me", "m e"),
    ]


def test_what_is_left_out_is_named(read, caplog):
    suffix = entry("ka", '<trait name="morph-type" value="suffix"/>', qaa_fonipa="ka")
    assert read(lift(entry("a", qaa_fonipa="a"), entry("bo"), suffix, entry("a a", qaa_fonipa="a a"))) == [
        (3, "a", "a")
    ]
    assert 'no pronunciation: "bo" (line 4)' in caplog.text and '"ka" (line 5), "a a" (line 6)' in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lift(entry("a"), entry("b")), "no word has a pronunciation.*--orthography"),
        (lift(entry("a"), entry("b"))[:-30], "lift:4: .*cut short"),
        ("<document/>", "not a LIFT lexicon"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("ˈt͡sʼaː.ᵐba", "ˈ t͡sʼ aː ᵐb a"),
        ("ma˥˩tsu³⁵", "m a ˥˩ t s u ³⁵"),
        ("dʒã́n̪", "dʒ ã́ n̪"),
        ("atⁿa", "a tⁿ a"),
        ("ʰka k'a", "ʰk a k' a"),
    ],
)
def test_running_ipa_is_cut_into_phones(text, phones):
    assert cut_phones(text) == phones.split()
