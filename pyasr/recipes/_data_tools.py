"""Validating, subsetting and combining data folders. Each tool returns a line about the folder."""

import logging
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pyasr._base.errors import InputError, collecting_errors
from pyasr._base.text import read_lines
from pyasr._corpus import AudioSource, Location, UnusableError
from pyasr._corpus.audio.reading import read_header
from pyasr._corpus.kaldi.data_folder import read_data_folder
from pyasr._corpus.kaldi.tables import id_key
from pyasr._corpus.options import Options
from pyasr.recipes._data_tables import Table, Tables, ids_for, read_tables, write_tables

_log = logging.getLogger(__name__)


class InvalidFolder(Exception):
    """Lists the problems, one a line."""


def validate(folder: Path, encoding: str | None, no_text: bool, no_wav: bool, no_feats: bool, **flags: bool) -> str:
    """List what is wrong with a data folder, and exit with 1 if anything is."""
    problems: list[str] = []
    with collecting_errors() as errors:
        tables = read_tables(folder, encoding)
        ignored = {"wav.scp": no_wav, "feats.scp": no_feats, "cmvn.scp": no_feats}
        problems += _disagreements(folder, tables, [name for name in tables if not ignored.get(name)])
        if "text" not in tables and not no_text:
            problems.append(f"{folder}: there is no file named text. If none is meant, pass --no-text.")
        for note in _unlike_kaldis(folder, tables, flags["no_spk_sort"]):
            _log.warning(f"Kaldi would refuse {folder}, though pyasr reads it: {note}.")
        for name in (name for name in ("wav.scp", "feats.scp") if name in tables and not ignored[name]):
            if any(entry.endswith("|") for entry in tables[name].values()) and not flags["allow_commands"]:
                _log.warning(f"{name} has commands, and only --allow-commands tries them.")
            elif not (problems or errors):
                options = Options(not no_text, encoding, None, flags["allow_commands"], ())
                skipped = read_data_folder(folder / name, options).skipped
                problems += [f'{folder}: "{each.id}": {each.reason}.' for each in skipped]
    if problems := list(dict.fromkeys([*map(str, errors), *problems])):
        raise InvalidFolder("\n".join(problems))
    return f"{folder}: valid; {_size(tables)}"


def _disagreements(folder: Path, tables: Tables, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        wanted, own = ids_for(tables, name, tables["utt2spk"]), tables[name].keys()
        if lacking := wanted - own:
            yield f'{folder / name}: no line for {len(lacking)} ids that utt2spk needs, such as "{min(lacking)}".'
        if surplus := own - wanted:
            yield f'{folder / name}: utt2spk has no use for {len(surplus)} of its ids, such as "{min(surplus)}".'
    groups = _groups(tables)
    for speaker, said in tables.get("spk2utt", {}).items():
        if sorted(map(id_key, said.split())) != groups.get(speaker):
            yield f'{folder / "spk2utt"}: it disagrees with utt2spk on what "{speaker}" says.'
            break


def _unlike_kaldis(folder: Path, tables: Tables, no_spk_sort: bool) -> Iterator[str]:
    if lacking := [name for name in ("utt2spk", "spk2utt") if not (folder / name).exists()]:
        yield f"it has no {' or '.join(lacking)}; combine-data writes a copy that has"
    if unsorted := [name for name, rows in tables.items() if list(rows) != sorted(rows) and name not in lacking]:
        yield f"it needs {', '.join(unsorted)} sorted; combine-data writes a sorted copy"
    speakers = [speaker for _, speaker in sorted(tables["utt2spk"].items())]
    if speakers != sorted(speakers) and not no_spk_sort:
        yield "utterances and speakers sort differently; begin each id with its speaker's"


def subset(
    source: Path,
    count: int | None,
    target: Path,
    encoding: str | None,
    way: str | None,
    utt_list: Path | None,
    spk_list: Path | None,
) -> str:
    """Copy some utterances of a data folder: COUNT of them, evenly spread unless a flag says otherwise."""
    if (count is None) != bool(utt_list or spk_list):
        raise InputError("give either a number of utterances, or --utt-list or --spk-list.")
    if target.exists() and source.exists() and target.samefile(source):
        raise InputError("this is the source, whose other utterances would be lost: choose another folder.", target)
    tables = read_tables(source, encoding)
    if count is not None:
        chosen = _counted(source, tables, count, way, encoding)
    else:
        groups = _groups(tables) if spk_list else {name: [name] for name in tables["utt2spk"]}
        path = spk_list or utt_list or source
        listed = {id_key(line.split()[0]) for _, line in read_lines(path, encoding)}
        chosen = [name for key in listed for name in groups.get(key, ())]
        if not chosen:
            raise InputError(f"none of its ids is in {source}.", path)
        if unknown := listed - groups.keys():
            _log.warning(f'{source} lacks {len(unknown)} listed ids, such as "{min(unknown)}".')
    kept = {
        name: {key: rows[key] for key in ids_for(tables, name, chosen) & rows.keys()} for name, rows in tables.items()
    }
    write_tables(target, kept)
    return f"{target}: {_size(kept)}"


def _counted(source: Path, tables: Tables, count: int, way: str | None, encoding: str | None) -> list[str]:
    names, groups = sorted(tables["utt2spk"]), list(_groups(tables).values())
    if count < 1 or (count > len(names) and way != "per-spk"):
        raise InputError(f"it has {len(names)} utterances, so {count} cannot be taken.", source)
    if way == "per-spk":
        return [name for own in groups for name in _spread(own, count)]
    if way == "speakers":
        random.Random(0).shuffle(groups)
        chosen: list[str] = []
        while len(chosen) < count:
            chosen += groups.pop()
        return chosen
    if way == "shortest":
        index = source / ("feats.scp" if "feats.scp" in tables else "wav.scp")
        utterances = read_data_folder(index, Options(False, encoding, None, False, ())).utterances
        seconds = {id_key(each.id): each.duration for each in utterances}
        return sorted(names, key=lambda name: seconds.get(name, float("inf")))[:count]
    return names[:count] if way == "first" else names[-count:] if way == "last" else _spread(names, count)


def _spread(names: Sequence[str], count: int) -> list[str]:
    count = min(count, len(names))
    return [names[(2 * number + 1) * len(names) // (2 * count)] for number in range(count)]


def combine(target: Path, sources: Sequence[Path], encoding: str | None, extra_files: str) -> str:
    """Join data folders. A table that only some have is left out."""
    parts = [read_tables(source, encoding, extra_files.split()) for source in sources]
    if any("segments" in part for part in parts):
        for part in (part for part in parts if "wav.scp" in part and "segments" not in part):
            part["segments"] = {name: f"{name} 0 {_end(entry)}" for name, entry in part["wav.scp"].items()}
    if len({float(next(iter(part.get("frame_shift", ())), 0.01)) for part in parts if "feats.scp" in part}) > 1:
        raise InputError("the folders' features differ in frame_shift, and cannot be combined.")
    joined: Tables = {}
    for name in sorted({name for part in parts for name in part} - {"spk2utt"}):
        if lacking := [source for source, part in zip(sources, parts, strict=True) if name not in part]:
            if (target / name).exists() and any(map(target.samefile, sources)):
                raise InputError(f"its {name} would be lost, as {lacking[0]} has none: choose another folder.", target)
            _log.warning(f"{name} is left out, as {lacking[0]} has none.")
        else:
            joined[name] = _joined({source / name: part[name] for source, part in zip(sources, parts, strict=True)})
    if not joined.keys() & {"wav.scp", "feats.scp"}:
        raise InputError("some folders have only wav.scp and others only feats.scp: give all of them one kind.")
    write_tables(target, joined)
    return f"{target}: {_size(joined)}"


def _joined(tables: dict[Path, Table]) -> Table:
    rows: Table = {}
    for path, table in tables.items():
        for key, value in table.items():
            if rows.setdefault(key, value) != value:
                first = next(other for other in tables if key in tables[other])
                raise InputError(f'"{key}" has another value in {first}: rename it in one of the folders.', path)
    return rows


def _end(entry: str) -> str:
    with suppress(UnusableError):
        return f"{read_header(AudioSource(Location(entry)))[1]:.5f}"
    return "-1"  # the recording's end, wherever that is


def _groups(tables: Tables) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name, speaker in sorted(tables["utt2spk"].items()):
        groups.setdefault(id_key(speaker), []).append(name)
    return groups


def _size(tables: Tables) -> str:
    return f"utterances {len(tables['utt2spk'])}, speakers {len(_groups(tables))}"
