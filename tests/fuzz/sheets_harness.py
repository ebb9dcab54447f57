"""Tables of recordings, as text or as the XML of a workbook's sheet, which the other readers of workbooks get too."""

import datetime
import io
import math
import zipfile
from contextlib import suppress

import openpyxl

from pyasr import InputError
from pyasr._corpus.sheets.sheet import lists_transcripts, read_sheet
from pyasr._lexicon.entries import read_entries
from pyasr._lexicon.orthography_table import read_rows
from pyasr._phones import read_phone_map

SHEET = "xl/worksheets/sheet1.xml"
TEXTS = [
    b"path,text,start time (min:sec),end_in_seconds,note\na.wav,x,0:00.5,1.5,y\na.wav,x,2,,\na.wav,x,,,\n",
    b'file;words;t1;t2\na.wav;"x\ny";1;2\na.wav;z;2;3\n',
    b"a.wav\t0.5\t1\tone two\tann\tx\n",
]


def _members():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["path", "text", "start", "end", "word", "ipa", "letter"])
    book.active.append(["a.wav", "=ka", datetime.time(0, 0, 1), datetime.timedelta(seconds=2.5), "ka", "k a", "k"])
    book.active.append([None, True, 3, 4.5, "=A1", "#N/A", datetime.date(2020, 5, 1)])
    book.active.merge_cells("A2:A3")
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


MEMBERS = _members()


def seeds():
    return [b"\0" + text for text in TEXTS] + [b"\1" + MEMBERS[SHEET]]


def run(data, folder):
    kind, path = sum(data[:1]) % 5, folder / "table.csv"
    if kind == 0:
        path.write_bytes(data[1:])
    else:
        with zipfile.ZipFile(path := folder / "table.xlsx", "w") as archive:
            for name, content in (MEMBERS | {SHEET: data[1:]}).items():
                archive.writestr(name, content)
    if kind > 1:
        [read_rows, read_phone_map, lambda *given: read_entries(*given, digit_phones=False)][kind - 2](path, None)
        return
    with suppress(InputError):
        kind or lists_transcripts(path, None, lambda name: "a" in name)
    for entry in read_sheet(path, None, lambda name: "a" in name, need_text=True):
        assert all(time is None or math.isfinite(time) for time in (entry.start, entry.end))
