"""A Kaldi data folder as its tables, whether or not its audio is at hand."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from pyasr._base.errors import InputError, refuse
from pyasr._corpus import Skipped
from pyasr._corpus.kaldi.archives import split_entry
from pyasr._corpus.kaldi.data_folder import find_index
from pyasr._corpus.kaldi.tables import id_key, read_segments, read_table, write_speakers, write_table
from pyasr._corpus.locator import Locator
from pyasr._guard import Guard

Table = dict[str, str]
Tables = dict[str, Table]  # by file name. frame_shift is a table of one id with no value.

BY_UTTERANCE = (
    "utt2spk",
    "text",
    "segments",
    "feats.scp",
    "vad.scp",
    "utt2dur",
    "utt2num_frames",
    "utt2lang",
    "utt2uniq",
)
BY_RECORDING = ("wav.scp", "reco2dur", "reco2file_and_channel")
BY_SPEAKER = ("spk2utt", "spk2gender", "cmvn.scp")
NAMES = (*BY_UTTERANCE, *BY_RECORDING, *BY_SPEAKER, "frame_shift")


def read_tables(folder: Path, encoding: str | None = None, extra: Iterable[str] = ()) -> Tables:
    """Rows keep their order. There is always an utt2spk, with the speakers that pyasr would assume."""
    if (index := find_index(folder)) is None:
        raise InputError("this is no data folder: it has neither wav.scp nor feats.scp.", folder)
    tables = {name: _read(folder / name, encoding) for name in (*NAMES, *extra) if (folder / name).exists()}
    if "segments" in tables:
        read_segments(folder / "segments", encoding, [])
    if "utt2spk" not in tables:
        listed = {id_key(name): who for who, names in tables.get("spk2utt", {}).items() for name in names.split()}
        recordings = {name: recording_of(tables, name) for name in tables.get("segments", tables.get(index.name, {}))}
        tables["utt2spk"] = {name: listed.get(name, recording) for name, recording in recordings.items()}
    return tables


def recording_of(tables: Tables, utterance: str) -> str:
    return id_key((tables.get("segments", {}).get(utterance) or utterance).split()[0])


def ids_for(tables: Tables, name: str, utterances: Iterable[str]) -> set[str]:
    """The ids that the named table has for these utterances."""
    if name in BY_RECORDING:
        return {recording_of(tables, each) for each in utterances}
    if name in BY_SPEAKER:
        return {id_key(tables["utt2spk"][each]) for each in utterances}
    return set(tables[name] if name == "frame_shift" else utterances)


def write_tables(folder: Path, tables: Mapping[str, Table]) -> None:
    """Sorted, with a new spk2utt. Older tables that would no longer fit go; any that were edited are kept aside."""
    with Guard.of_folder(folder, tables).writing() as draft:
        draft.claimed.update(NAMES)
        for name, rows in tables.items():
            write_table(draft.path(name), rows)
        write_speakers(draft.folder, tables["utt2spk"])


def write_files(folder: Path, utterances: Iterable[tuple[str, str, str, Path]]) -> None:
    """A data folder with a file for each utterance, from its id, speaker, text and audio."""
    rows = list(utterances)
    columns = enumerate(("utt2spk", "text", "wav.scp"), 1)
    write_tables(folder, {name: {row[0]: str(row[column]) for row in rows} for column, name in columns})


def _read(path: Path, encoding: str | None) -> Table:
    repeats: list[Skipped] = []
    rows = read_table(path, encoding, repeats, value_name=None if path.name in ("text", "frame_shift") else "a value")
    for each in repeats:
        refuse(InputError(f'{each.reason.rpartition(",")[0]}, "{each.id}": remove one.', path.parent))
    locator = Locator(path, allow_commands=False)
    return {key: _absolute(row.value, locator) if path.suffix == ".scp" else row.value for key, row in rows.items()}


def _absolute(entry: str, locator: Locator) -> str:
    """A path may be relative to its table, and must hold in another folder too."""
    name = split_entry(entry)[0]
    return entry if entry.endswith("|") else (locator.find(name) or name) + entry[len(name) :]
