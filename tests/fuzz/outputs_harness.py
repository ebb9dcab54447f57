"""What pyasr reads back from an output folder. The first byte picks the file."""

import io
import json
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from pyasr._lattice.bins import Bins
from pyasr._lattice.concordance import concordance
from pyasr._lattice.index import Entry, Index, Place, SaidWord
from pyasr._lattice.index_file import load_index, save_index
from pyasr._lattice.queries import Query
from pyasr._output import read_rttm
from pyasr._pipelines.archive.contents import CONTENTS, Contents
from pyasr._writing import WritingSystem

_BETWEEN = b"\n--\n"


def _index():
    bins = Bins(
        np.uint8([[1, 255, 0], [2, 0, 255]]),
        np.float32([[0, 1], [1, 2]]),
        np.uint16([1, 2, 0]),
        np.uint8([255, 250, 9]),
    )
    entry = Entry(Place("u", "r", 2.0, "r.wav", None), bins, [SaidWord(0, 2, "ab", "Ana")])
    with tempfile.TemporaryDirectory() as folder:
        save_index([Index.of([entry], ["a", "b"], WritingSystem())], path := Path(folder, "index"))
        return path.read_bytes()


with zipfile.ZipFile(io.BytesIO(INDEX := _index())) as _whole:
    _MEMBERS = {name: _whole.read(name) for name in _whole.namelist()}


def index(path):
    for part in load_index(path):
        for line in concordance(part, "ab", Query(("a", "b"), (False, True), False), None):
            json.dumps(line.as_dict(), allow_nan=False)
        Index.joined([part, part.with_places([None, *part.places()[1:]][: len(part)])]).places()


def index_with_right_checksums(path):
    members = zip(_MEMBERS, path.read_bytes().split(_BETWEEN), strict=False)
    with zipfile.ZipFile(path, "w") as file:
        for name, content in members:
            file.writestr(name, content)
    index(path)


_LISTED = {"format": 1, "recordings": {"r": [["u"], "r", "", "", "", "", False]}, "corpora": {"c": [["x"], {"a": 1}]}}
KINDS = [
    ("index.npz", index, INDEX),
    ("index.npz", index_with_right_checksums, _BETWEEN.join(_MEMBERS.values())),
    ("speakers.rttm", read_rttm, b"SPEAKER r 1 0.500 1.250 <NA> <NA> Ana <NA> <NA>\n"),
    (CONTENTS, lambda path: Contents.read(path.parent).undone(), json.dumps(_LISTED | {"tables": ["text"]}).encode()),
]


def seeds():
    return [bytes([kind]) + seed for kind, (*_, seed) in enumerate(KINDS)]


def run(data, folder):
    name, read, _ = KINDS[sum(data[:1]) % len(KINDS)]
    (folder / name).write_bytes(data[1:])
    read(folder / name)
