"""What pyasr itself has written into a corpus's folders: its guesses must not pass for the user's transcripts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from pyasr._base.progress import check_cancelled
from pyasr._base.record import content_hash, read_record
from pyasr._corpus.folders.listing import ANNOTATIONS, AUDIO, KEPT, AudioFiles, suffix
from pyasr._corpus.formats.table import FORMATS

_OF_A_RUN = frozenset(("run.json", "words.ctm"))
_SIDE_FILE = re.compile(r".+\.(orthography\.txt|writing\.txt|phone-map\.txt|skipped\.tsv|missing-words\.tsv)")


@dataclass
class EarlierOutput:
    drafts: set[Path] = field(default_factory=set)  # as pyasr wrote them: read only for want of anything else
    unread: set[Path] = field(default_factory=set)
    corrected: set[Path] = field(default_factory=set)  # by the user, but far from their recording, and so not read


def earlier_output(files: Iterable[Path], audio: AudioFiles, root: Path) -> EarlierOutput:
    folders: dict[Path, list[Path]] = {}
    for path in files:
        if suffix(path) not in AUDIO:
            folders.setdefault(path.parent, []).append(path)
    found = EarlierOutput()
    for folder, own in folders.items():
        record = read_record(folder)
        is_run = {path.name for path in own} >= _OF_A_RUN
        for path in own:
            check_cancelled()
            name = KEPT.sub("", path.name)
            if _SIDE_FILE.fullmatch(name):
                found.unread.add(path)
            elif name in record or (is_run and not record):  # older releases kept no record
                is_changed = bool(record) and not _has_hash(path, record.get(path.name, frozenset()))
                is_usable = suffix(path) in FORMATS and audio.beside(path, path.name)
                if is_usable or (folder == root and (name == "text" or suffix(path) in ANNOTATIONS)):
                    found.drafts.update([path] if record and not is_changed else [])
                elif is_changed and (suffix(path) in ANNOTATIONS or name == "text"):
                    found.corrected.add(path)
                else:
                    found.unread.add(path)
    return found


def _has_hash(path: Path, hashes: frozenset[str]) -> bool:
    try:
        return path.is_file() and content_hash(path) in hashes
    except OSError:
        return False
