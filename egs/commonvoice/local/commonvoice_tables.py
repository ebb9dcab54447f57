"""The tables of a Common Voice release, whose columns and quoting have changed from release to release."""

from pathlib import Path

from pyasr import InputError
from pyasr.recipes import Clip, doubt_about, read_lines

COLUMNS = ("client_id", "path", "sentence")
POOLS = ("validated.tsv", "train.tsv")
SPEAKER_DIGITS = 16  # of the 128 of a client_id


def find_locales(corpus: Path) -> dict[str, Path]:
    """Their folders. An archive unpacks to cv-corpus-VERSION/LOCALE: any of those three levels may be named."""
    for depth in ("", "*/", "*/*/"):
        folders = sorted({table.parent for name in POOLS for table in corpus.resolve().glob(depth + name)})
        locales = {folder.name: folder for folder in folders}
        if len(locales) < len(folders):
            raise InputError("it holds a language twice, from two releases: name the folder of one.", corpus)
        if locales:
            return locales
    raise InputError(f"there is no {' or '.join(POOLS)} in it. Name the folder of an unpacked release.", corpus)


def pool_of(folder: Path) -> Path:
    """The table with all of a locale's validated clips."""
    return next(folder / name for name in POOLS if (folder / name).exists())


def read_clips(table: Path, dropped: dict[str, str]) -> list[Clip]:
    """The clips whose sentences leave no doubt. A table that is missing or empty has none.

    Some releases quote sentences as CSV does, and others leave quotation marks as they are, unbalanced ones too. So
    only tabs and line ends part fields here: the marks are punctuation either way.
    """
    lines = read_lines(table) if table.exists() else iter(())
    if (first := next(lines, None)) is None:
        return []
    header = [name.lower() for name in _fields(first[1])]
    if missing := [name for name in COLUMNS if name not in header]:
        raise InputError(f'no column is named "{missing[0]}". Use the table as released, with tabs.', table, first[0])
    places = [header.index(name) for name in COLUMNS]
    # Empty fields at the end may be missing. But if none follows the sentence, a line break has cut it short.
    fewest = min(max(places) + 2, len(header))
    folder, clips = table.parent / "clips", {}
    for number, line in lines:
        if not fewest <= len(fields := _fields(line)) <= len(header):
            dropped[f"{table.name}:{number}"] = "a tab or a line break in a field"
            continue
        speaker, file, sentence = (fields[place] for place in places)
        name, _, suffix = file.partition(".")  # the first releases give no suffix
        if doubt := doubt_about(sentence):
            dropped[name] = doubt
        else:
            clips[name] = Clip(name, speaker[:SPEAKER_DIGITS], folder / f"{name}.{suffix or 'mp3'}", sentence)
    return list(clips.values())


def _fields(line: str) -> list[str]:
    return [field.strip(' "') for field in line.split("\t")]
