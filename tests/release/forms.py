"""Facts about the form of a result or a file, which stay true when a model gets better."""

import json
import re
from collections.abc import Mapping
from itertools import combinations, groupby
from pathlib import PurePath
from xml.etree import ElementTree

import kaldiio
import numpy as np
from praatio import textgrid

import pyasr

ID = re.compile(r"(?:train|test|north|south|voice-)\d(?:-\d\d)?")  # of the synthetic utterances and speakers
SIGNATURES = {".png": b"\x89PNG", ".pdf": b"%PDF", ".svg": b"<?xml", ".gz": b"\x1f\x8b", ".html": b"<!doctype html"}


def of_value(value, exact=False, path=(), within=()):
    """The type of all that can be reached from it and, if `exact`, the value. `.x` is a key and `:x` an attribute."""
    value = value.item() if isinstance(value, np.generic) else value
    own, parts = [], []
    if isinstance(value, bool | int | float | str | PurePath):
        own = [_kind(value, exact and ":speakers" not in path and ":utterances" not in path)]
    elif isinstance(value, np.ndarray):
        own = [f"array {value.dtype} {value.shape}"]
    elif isinstance(value, Mapping):
        by_data = path[-2:] == (".selection", ".units")
        parts = [(".*" if by_data else f".{ID.sub('ID', str(key))}", each) for key, each in value.items()]
    elif isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        own, parts = [type(value).__name__], [("[]", each) for each in value]
    elif value is not None and within.count(type(value)) < 2:  # a score holds one of each speaker, without end
        members = {name: getattr(value, name) for name in dir(value) if name[0] != "_" and not hasattr(tuple, name)}
        own = [f":{name} method" for name, each in members.items() if callable(each)]
        own += [f"unpacks ({', '.join(value._fields)})"] if isinstance(value, tuple) else []
        parts = [(f":{name}", each) for name, each in members.items() if not callable(each)]
        within = (*within, type(value))
    yield from (" ".join((*path, fact)).strip() for fact in own or [""] if path or fact)
    for step, part in parts:
        yield from of_value(part, exact, (*path, step.replace(" ", "_")), within)


def _kind(value, exact):
    if isinstance(value, PurePath):
        return "path"
    if exact:
        return f"= {value:.4g}" if isinstance(value, float) else f"= {value!r}"
    return "bool" if isinstance(value, bool) else "str" if isinstance(value, str) else "number"


def of_folder(folder, names=None):
    """With `names`, other files are passed over: a new one may hold anything."""
    for path in sorted(folder.rglob("[!.]*")):
        name = ID.sub("ID", path.relative_to(folder).as_posix())
        if path.is_file() and (names is None or name in names):
            yield name
            yield from (f"{name} {fact}" for fact in _of_file(path) if fact)


def _of_file(path):
    if path.suffix in SIGNATURES:
        start = path.read_bytes().lstrip().lower()
        return [f"is {path.suffix[1:]}"] * start.startswith(SIGNATURES[path.suffix].lower())
    return _READERS.get(path.suffix, _of_lines)(path)


def _lines(path):
    return path.read_text(encoding="utf-8", errors="replace").splitlines()


def _shape(line):
    """`test0-00 1 0.250 0.310 Mila` is `ID 0 0.000 0.000 words`."""
    kinds = []
    for field in re.findall(r"\t|\S+", line):
        if number := re.fullmatch(r"-?\d+(\.\d+)?", field):
            kinds.append("0" + re.sub(r"\d", "0", number[1] or ""))
        else:
            kinds.append("TAB" if field == "\t" else "ID" if ID.fullmatch(field) else "words")
    return " ".join(word for kind, run in groupby(kinds) for word in ([kind] if kind in ("words", "ID") else run))


def _of_lines(path):
    lines = [line for line in _lines(path) if not line.startswith("#")]
    if path.name in ("final.mdl", "topo", "tree"):
        return re.findall(r"<\w+>|ContextDependency|ToPdf", "\n".join(lines))
    if path.name.endswith("_opts"):
        return re.findall(r"--[\w-]+", "\n".join(lines))
    return ["is a matrix"] * (kaldiio.load_mat(str(path)).ndim == 2) if path.suffix == ".mat" else map(_shape, lines)


def _of_table(path):
    header, *rows = _lines(path)
    yield " ".join(["columns", *header.lstrip("\ufeff").split("," if path.suffix == ".csv" else "\t")])
    if path.stem != "hits":  # whose numbers have no fixed decimals
        yield from (f"row {_shape(row)}" for row in rows[:1])


def _of_tiers(tiers):
    """`tiers` has the labels of each."""
    for name, labels in tiers.items():
        yield from (f"tier {name} {_shape(label).partition(' ')[0]}".strip() for label in labels[:1] or [""])
    yield from (f"{one} before {other}" for one, other in combinations(tiers, 2))


def _of_textgrid(path):
    tiers = textgrid.openTextgrid(str(path), includeEmptyIntervals=False).tiers
    return _of_tiers({ID.sub("ID", tier.name): [entry.label for entry in tier.entries] for tier in tiers})


def _of_elan(path):
    root = ElementTree.parse(path).getroot()
    yield f"in {root.find('HEADER').get('TIME_UNITS')}"
    yield from (name for name in ("MEDIA_URL", "RELATIVE_MEDIA_URL", "PARTICIPANT") if root.findall(f".//*[@{name}]"))
    tiers = {tier.get("TIER_ID"): [value.text for value in tier.iter("ANNOTATION_VALUE")] for tier in root.iter("TIER")}
    yield from _of_tiers({ID.sub("ID", name): labels for name, labels in tiers.items()})


def _of_archive(path):
    for key, array in kaldiio.load_ark(str(path)):
        yield f"{_shape(key)} {array.dtype} of {array.ndim} axes"


_READERS = {
    ".model": lambda path: ["opens"] * bool(pyasr.Model.load(path).phones),
    ".json": lambda path: of_value(json.loads(path.read_bytes())),
    ".tsv": _of_table,
    ".csv": _of_table,
    ".npz": lambda path: [],  # only pyasr reads it
    ".TextGrid": _of_textgrid,
    ".eaf": _of_elan,
    ".srt": lambda path: [f"cue {re.sub('[0-9]', '0', ' '.join(_lines(path)[:2]))} {_shape(_lines(path)[2])}"],
    ".ark": _of_archive,
    ".arpa": lambda path: [line for line in _lines(path) if line.startswith("\\")],
    ".toml": lambda path: [line.partition(" =")[0] for line in _lines(path) if not line.startswith("#")],
}
