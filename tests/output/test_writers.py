import os
from pathlib import PureWindowsPath
from urllib.parse import unquote

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from praatio import textgrid

from pyasr._corpus import Skipped
from pyasr._output import Interval, safe_file_name, write_ctm, write_skipped, write_textgrid, write_transcripts


def test_ctm_neighbours_touch_after_rounding(tmp_path):
    write_ctm(tmp_path / "ctm", [("r", Interval(0.0004, 0.1008, "ʃ")), ("r", Interval(0.1008, 2, "a b"))])
    assert (tmp_path / "ctm").read_text("utf-8") == "r 1 0.000 0.101 ʃ\nr 1 0.101 1.899 a_b\n"


def test_transcripts_keep_empty_utterances(tmp_path):
    write_transcripts(tmp_path / "text", [("a", ["né", "two"]), ("b", [])])
    assert (tmp_path / "text").read_text("utf-8") == "a né two\nb\n"


def test_a_skipped_item_is_one_row(tmp_path):
    write_skipped(tmp_path / "skipped.tsv", [Skipped("a", "bad\tvery\nbad")])
    assert (tmp_path / "skipped.tsv").read_text() == "id\treason\na\tbad very bad\n"


def test_textgrid_tiers_cover_the_recording_in_order(tmp_path):
    words = [Interval(2, 3.2, "last"), Interval(np.float32(0.5), 1, 'a "b" ʔ'), Interval(1, 1, "no length")]
    write_textgrid(tmp_path / "grid", 3, {"words": [*words, Interval(0.8, 1.5, "overlap")], "phones": []})
    grid = textgrid.openTextgrid(str(tmp_path / "grid"), includeEmptyIntervals=True)
    assert {tier.name: [tuple(entry) for entry in tier.entries] for tier in grid.tiers} == {
        "words": [(0, 0.5, ""), (0.5, 1, 'a "b" ʔ'), (1, 2, ""), (2, 3, "last")],
        "words 2": [(0, 0.8, ""), (0.8, 1.5, "overlap"), (1.5, 3, "")],
        "phones": [(0, 3, "")],
    }


@settings(derandomize=True, deadline=None)
@given(st.text("./\\%2Fa:~ \0é", min_size=1, max_size=20))
def test_a_file_name_stays_in_its_folder_and_gives_its_id_back(name):
    safe = safe_file_name(name)
    assert PureWindowsPath(safe).name == safe
    assert not safe.startswith(".")
    assert unquote(safe) == name


def test_plain_ids_are_kept_and_long_ones_stay_distinct():
    assert safe_file_name("말-1.a") == "말-1.a"
    names = {safe_file_name("말" * 200 + last) for last in "ab"}
    assert len(names) == 2
    assert all(len(os.fsencode(name + ".TextGrid")) < 255 for name in names)
