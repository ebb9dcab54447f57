"""What has been found in a folder of recordings so far, and what has been passed over."""

import logging
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from pyasr._corpus.corpus import Skipped
from pyasr._corpus.drafts.phrase import ReturnedDraft
from pyasr._corpus.folders.clips import Clip, as_id
from pyasr._corpus.folders.listing import suffix
from pyasr._corpus.locator import plain_name

_NAMED_OF_A_KIND = 5  # files in a warning; the rest are counted


@dataclass
class Gathered:
    root: Path
    clips: dict[Path, list[Clip]] = field(default_factory=dict)  # by recording, like the next three
    described_by: dict[Path, Path] = field(default_factory=dict)
    annotations: dict[Path, Path] = field(default_factory=dict)
    drafts: dict[Path, ReturnedDraft] = field(default_factory=dict)
    unreadable: set[Path] = field(default_factory=set)  # recordings whose transcript is listed as skipped already
    skipped: list[Skipped] = field(default_factory=list)
    texts_alone: list[str] = field(default_factory=list)  # whose recordings were not found
    without_audio: list[Path] = field(default_factory=list)  # text files
    forms: Counter[str] = field(default_factory=Counter)
    _passed_over: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # by reason and extension

    def name(self, path: Path) -> str:
        return plain_name((path.relative_to(self.root) if path.is_relative_to(self.root) else path).as_posix())

    def skip(self, path: Path, reason: str) -> None:
        """For what the user surely meant to be read."""
        self.skipped.append(Skipped(as_id(self.name(path)), reason))

    def pass_over(self, path: Path, reason: str) -> None:
        self._passed_over.setdefault(reason, {}).setdefault(suffix(path), []).append(self.name(path))

    def warn(self, corpus: Path) -> None:
        for reason, kinds in self._passed_over.items():
            listed = ", ".join(_some(names, kind) for kind, names in kinds.items())
            logging.getLogger(__name__).warning("%s: not read, %s: %s.", corpus, reason, listed)


def _some(names: list[str], kind: str) -> str:
    more = len(names) - _NAMED_OF_A_KIND
    return ", ".join(names[:_NAMED_OF_A_KIND]) + (f" and {more} more {kind or 'such'} files" if more > 0 else "")
