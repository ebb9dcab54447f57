"""Inputs that once raised something other than an InputError, or took far too long."""

import struct
import time

import numpy as np
import pytest
from fuzz import ipa_harness, model_harness, tables_harness

from pyasr import InputError, decode
from pyasr._base.text import read_text
from pyasr._corpus import read_corpus
from pyasr._lexicon.entries import read_entries
from pyasr._steps.transforms.fmllr import FmllrSums, solve_full

MANY = 100_000
SHEET = "path,text,start,end\na.wav,one,0,"
MATRIX = b"u \0BFM " + struct.pack("<bi", 4, 2)


@pytest.fixture
def quickly():
    """Counts this thread's own work, which neither a busy machine nor another test adds to."""
    start = time.thread_time()
    yield
    assert time.thread_time() - start < 5


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("segments", "u a 0 1 " + "1" * 5000, "segments:1: expected"),
        ("feats.scp", "u feats.ark:" + "1" * 5000, "no such file"),
        ("feats.ark", MATRIX + struct.pack("<bi4f", 4, -1, 1, 2, 3, 4), "no Kaldi matrix"),
        ("feats.ark", MATRIX + struct.pack("<bi", 4, 2**31 - 1), "no Kaldi matrix"),
        ("list.csv", SHEET + "9" * 400 + ":1:1", "list.csv:2: .*not a time"),
        ("list.csv", SHEET + "9" * MANY + "x", "list.csv:2: .*not a time"),
        ("list.csv", "path,text\n" + "a/" * 10_000 + "b.wav,one", "no such file"),
        ("languages.toml", "a = " + "[" * 5000, "not valid TOML"),
        ("languages.toml", "a = " + "1" * 5000, "not valid TOML|not a table"),
        ("languages.toml", '[a]\ncorpus = "~\\u0000"', "must be a path"),
    ],
    ids=lambda value: repr(value[:16]),
)
def test_a_table_is_refused(quickly, tmp_path, name, content, message):
    content = content if isinstance(content, bytes) else content.encode()
    _, read, around, _ = next(kind for kind in tables_harness.KINDS if kind[0] == name)
    for each, own in (around | {name: content}).items():
        (tmp_path / each).write_bytes(own)
    with pytest.raises(InputError, match=message):
        (tables_harness.whole_corpus if around.keys() & {"a.wav", "feats.ark"} else read)(tmp_path / name)


def test_features_that_start_after_aeons_are_skipped(tmp_path):
    for name, content in (tables_harness.FEATURES | {"segments": b"u a 1e34 0.5"}).items():
        (tmp_path / name).write_bytes(content)
    corpus = read_corpus(tmp_path, need_text=True)
    assert [each.id for each in corpus.utterances] == ["v"] and "starts too late" in corpus.skipped[0].reason


def test_a_long_run_of_digits_in_a_lexicon_is_read_in_linear_time(quickly, tmp_path):
    (tmp_path / "lexicon").write_text(f"c {'1' * MANY}x")
    assert read_entries(tmp_path / "lexicon", None, digit_phones=False)[0].symbols == ("1" * MANY + "x",)


def test_endless_phones_are_compared_at_once(quickly, tmp_path):
    ipa_harness.run(b"ta" * 3000 + b" " + b"ka" * 3001, tmp_path)


@pytest.mark.parametrize(
    ("encoding", "content"), [("utf-7", b"+2AA-\x1b"), ("idna", b"\xff"), ("punycode", b"\x1b"), ("undefined", b"\xff")]
)
def test_codecs_that_are_no_code_pages_give_one_message(tmp_path, encoding, content):
    (tmp_path / "text").write_bytes(content)
    with pytest.raises(InputError, match=f"(?i){encoding}"):
        read_text(tmp_path / "text", encoding)


def test_pieces_of_words_with_a_phone_that_the_lexicon_lacks_are_refused(tmp_path):
    seed = model_harness.seeds()[0]
    model_harness.run(seed, tmp_path)
    (tmp_path / "model").write_bytes(model_harness.wrapped(seed.replace(b'["b",["b"]]', b'["b",["z"]]')))
    with pytest.raises(InputError, match="the model is damaged"):
        decode(tmp_path / "corpus", tmp_path / "out", model=tmp_path / "model", language="x")


def test_singular_sums_leave_the_features_as_they_are():
    np.testing.assert_array_equal(solve_full(FmllrSums(9.0, np.ones((2, 3)), np.ones((2, 3, 3)))), np.eye(2, 3))
