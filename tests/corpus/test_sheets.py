"""Tables of recordings: their times, their limits, and workbooks."""

import datetime

import pytest
from workbooks import save_workbook

from pyasr import InputError
from pyasr._base import limits
from pyasr._corpus import read_corpus

SPANS = [(0.5, 1.5, "ka ma"), (1.5, 2.5, "nam")]


def spans(path):
    return [(each.start, each.end, each.text) for each in read_corpus(path, need_text=True).utterances]


@pytest.fixture
def table(put):
    return lambda text: put({"a.wav": 3, "b.wav": 3, "t.csv": text}) / "t.csv"


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("start time (min:sec),end time (min:sec)", "0:00.5,0:01.5", "0:01.5,0:02.5"),
        ("start,end_in_seconds", "0.5,1.5", "1.5,2.5"),
        ("Begin Time - hh:mm:ss.ms,End Time - hh:mm:ss.ms", "00:00:00.500,00:00:01.500", "0:0:1.5,0:0:2.5"),
        ("Begin Time - msec,End Time - msec", "500,1500", "1500,2500"),
        ("Onset [s],Offset [s]", "0.5,1.5", "1.5,2.5"),
        ("offset,duration_ms", "0.5,1000", "1.5,1000"),
        ("Début,Fin", '"0,5","1,5"', '"1,5","2,5"'),
        ("tmax,tmin", "1.5,0.5", "2.5,1.5"),
        ("from,to", "500 ms,1.5 s", "1500ms,2.5s"),
    ],
)
def test_headings_of_times(table, caplog, headings, first, second):
    assert spans(table(f"path,text,{headings}\na.wav,ka ma,{first}\na.wav,nam,{second}\n")) == SPANS
    assert not caplog.text


@pytest.mark.parametrize("headings", ["alku,loppu", "start,loppu", ","])
def test_times_under_unknown_headings_are_read_with_a_warning(table, caplog, headings):
    assert spans(table(f"path,text,{headings}\na.wav,ka ma,0.5,1.5\na.wav,nam,1.5,2.5\n")) == SPANS
    assert "are taken for start and end" in caplog.text


def test_numbers_that_need_not_be_times_are_named(table, caplog):
    assert spans(table("path,text,x,y\na.wav,ka,1,2\nb.wav,ma,1,2\n")) == [(0, 3, "ka"), (0, 3, "ma")]
    assert 'not read: "x", "y". Each row stands for its whole recording: head any times' in caplog.text


def test_a_column_that_is_passed_over_is_named(table, caplog):
    assert spans(table("path,text,English,empty\na.wav,ka,one,\n")) == [(0, 3, "ka")]
    assert 'not read: "English".' in caplog.text


@pytest.mark.parametrize(
    ("text", "wanted", "warning"),
    [
        ("start\na.wav,ka,0.5\na.wav,ma,2", [(0.5, 2, "ka"), (2, 3, "ma")], "have no end"),
        ("end\na.wav,ka,1\na.wav,ma,2", [(0, 1, "ka"), (1, 2, "ma")], "have no start"),
        ("start,end\na.wav,ka,1,2\na.wav,ma,,", [(1, 2, "ka")], "are left out: 3."),
        ("start,end\na.wav,ka,1,2\nb.wav,ma,NA,NA", [(1, 2, "ka"), (0, 3, "ma")], "whole recording: 3."),
    ],
)
def test_a_missing_time_is_named(table, caplog, text, wanted, warning):
    assert spans(table(f"path,text,{text}")) == wanted
    assert warning in caplog.text


@pytest.mark.parametrize("form", ["path,text\na.wav,{}\n", 'path;text\na.wav;"{}"\n', "a.wav\t{}\n"])
def test_a_long_cell_is_read_up_to_the_limit(table, form):
    assert spans(table(form.format("kama " * 30_000)))[0][2].split() == ["kama"] * 30_000
    with pytest.raises(InputError, match="limit of 2,000,000"):
        spans(table(form.format("kama " * (limits.LINE_CHARACTERS // 5 + 1))))


def test_a_cell_of_many_lines_has_the_same_limit(table):
    with pytest.raises(InputError, match=r"csv:2: .*limit of 2,000,000"):
        spans(table('path,text\na.wav,"' + ("kama " * 1000 + "\n") * 401 + '"\n'))


@pytest.mark.parametrize("given", ["", "list.xlsx"])
@pytest.mark.parametrize(
    "times",
    [
        (0.5, 1.5, 2.5),
        ("0:00.5", "1,5", "2.5"),
        [datetime.time(0, 0, second, 500_000) for second in range(3)],
        [datetime.timedelta(seconds=second + 0.5) for second in range(3)],
    ],
)
def test_a_workbook_named_or_in_a_folder(put, caplog, given, times):
    folder = put({"7.wav": 3, "~$list.xlsx": "Excel's lock"})
    rows = [["My list"], [], ["File", "Text", "Start", "End"], [7, "ka\nma", *times[:2]], [None, "nam", *times[1:]]]
    save_workbook(
        folder / "list.xlsx", People=[["Ana", 31]], Clips=rows, change=lambda book: book["Clips"].merge_cells("A4:A5")
    )
    assert spans(folder / given) == SPANS
    assert 'sheets that are not read: "People"' in caplog.text


def test_each_sheet_of_transcripts_is_read(put):
    folder = put({"a.wav": 1, "b.wav": 2})
    save_workbook(folder / "t.xlsx", A=[["path", "text"], ["a.wav", "ka"]], B=[["text", "file"], ["ma", "b.wav"]])
    assert spans(folder) == [(0, 1, "ka"), (0, 2, "ma")]


@pytest.mark.parametrize(
    ("cell", "warning"), [("=C2&D2", "no saved value"), ("ka " * 11_000, "cuts a text off")], ids=["formula", "full"]
)
def test_a_cell_that_excel_may_have_spoilt_is_named(put, caplog, cell, warning):
    folder = put({"a.wav": 1, "b.wav": 1})
    spans(save_workbook(folder / "t.xlsx", A=[["path", "text"], ["a.wav", cell], ["b.wav", "ma"]]))
    assert warning in caplog.text and ": B2." in caplog.text


@pytest.mark.parametrize("name", ["list.xlsx", "list.xls", "list.ods"])
def test_a_workbook_that_cannot_be_read_is_named(put, caplog, name):
    folder = put({"a.wav": 1, "a.txt": "ka", name: b"\xd0\xcf\x11\xe0"})
    with pytest.raises(InputError, match=r"(?i)save it as \.xlsx or CSV"):
        spans(folder / name)
    assert spans(folder) == [(0, 1, "ka")] and name in caplog.text


def test_excels_control_characters_are_spaces(put):
    folder = put({"a.wav": 1})
    save_workbook(folder / "list.xlsx", one=[["path", "text"], ["a.wav", "mana_x000B_wasi_x001F_kuna"]])
    assert read_corpus(folder, need_text=True).utterances[0].text.split() == ["mana", "wasi", "kuna"]
