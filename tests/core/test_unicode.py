"""The core's canonical forms, against Python's."""

import runpy
import unicodedata
from pathlib import Path

import numpy as np
import pytest

from pyasr import _core

# Unicode never changes the forms of a character that it has once assigned.
OLD = [each for each in map(chr, range(0x10000)) if unicodedata.ucd_3_2_0.category(each) not in ("Cn", "Cs", "Co")]


def assert_same_forms(text):
    assert _core.lattice.decomposed(text) == unicodedata.normalize("NFD", text)
    assert _core.lattice.composed(text) == unicodedata.normalize("NFC", text)


def test_each_character_has_pythons_forms():
    assert_same_forms(" ".join(OLD))


@pytest.mark.parametrize(
    "alphabet",
    [
        "aeoụǭơα\u0301\u0300\u0323\u0328\u0302\u031b\u0304\u0345",
        "가각\u1100\u1161\u11a8\u11c2\u0301",
        "ୋୗड़क़\u093c\u094d",
    ],
)
def test_marks_in_any_order_have_pythons_forms(alphabet):
    assert_same_forms("".join(np.random.default_rng(0).choice(list(alphabet), 5000)))


def test_the_tables_are_what_their_script_writes():
    script = runpy.run_path(str(Path(__file__).with_name("unicode_tables.py")))
    written = script["HEADER"].read_text("utf-8")
    if f"Unicode {unicodedata.unidata_version}." not in written:
        pytest.skip("this Python has another version of Unicode")
    assert written == script["text"]()
