import gzip
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyasr._base.errors import InputError
from pyasr._base.text import is_noise, read_lines, split_words, word_key

TEXT = "a1 größe\n\nb2 말 ʔa\n"
LINES = [(1, "a1 größe"), (3, "b2 말 ʔa")]
FORMS = {
    **{codec: TEXT.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "no last newline": TEXT.rstrip().encode(),
    "padded": TEXT.replace("\n", " \t\n ").encode(),
    "no-break spaces": TEXT.replace(" ", "\u00a0").encode(),
    "joined files": TEXT.replace("b2", "\ufeffb2").encode("utf-8-sig"),
    "gzip": gzip.compress(TEXT.encode(), mtime=0),
}


def lines(folder, content, encoding=None):
    (folder / "text").write_bytes(content)
    return list(read_lines(folder / "text", encoding))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_every_unicode_form_reads_as_the_clean_file(tmp_path, form, encoding):
    assert lines(tmp_path, FORMS[form], encoding) == LINES


@pytest.mark.parametrize(("codec", "word"), [("cp1252", "größe"), ("cp1251", "слово"), ("euc-kr", "한국어")])
def test_a_code_page_is_refused_until_named(tmp_path, codec, word):
    content = f"a one\r\nb {word}\r\n".encode(codec)
    with pytest.raises(InputError, match=r"text:2: .*--encoding"):
        lines(tmp_path, content)
    assert lines(tmp_path, content, codec)[1] == (2, f"b {word}")


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0", None, "not plain text.*--encoding"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], None, "cut short"),
        (b"\xe9", "klingon", "not known"),
    ],
)
def test_unreadable_content_is_explained(tmp_path, content, encoding, message):
    with pytest.raises(InputError, match=message):
        lines(tmp_path, content, encoding)


def test_a_missing_file_and_a_folder_are_explained(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        list(read_lines(tmp_path / "absent"))
    with pytest.raises(InputError, match="folder"):
        list(read_lines(tmp_path))


def test_only_newlines_end_a_line(tmp_path):
    assert lines(tmp_path, "a b\u2028c\x85d\ne".encode()) == [(1, "a b\u2028c\x85d"), (2, "e")]


@pytest.mark.parametrize(
    ("word", "key"),
    [
        ("«Cafe\u0301»,", "café"),
        ("L’eau", "l'eau"),
        ("пʼять", "п'ять"),
        ("İyi", "iyi"),
        ("U.S.", "us"),
        ("-ish", "ish"),
        ("soft\u00adly\u200e", "softly"),
        ("<UNK>", "<unk>"),
        ("...", ""),
        ("'", ""),
        *((same, same) for same in ["ʔaʔ", "ʻāina", "dogs'", "می\u200cروم", "हिन्दी", "peut-être", "3.5", "[noise]"]),
    ],
)
def test_word_keys(word, key):
    assert word_key(word) == key


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text() | st.text("aÉİΣ’'.-_<>[]+!1 \u0301\u200c\u1fef"))
def test_a_key_is_stable_and_blind_to_the_normal_form(word):
    key = word_key(word)
    assert word_key(key) == key
    assert word_key(unicodedata.normalize("NFD", word)) == key


def test_a_transcript_splits_into_keys():
    words = split_words("Well—yes,no [door slams], 1,5 <UNK>. 你好，世界 ! wo[r]d")
    assert words == ["well", "yes", "no", "[door_slams]", "1,5", "<unk>", "你好", "世界", "word"]
    assert [word for word in words if is_noise(word)] == ["[door_slams]", "<unk>"]
