"""Telling the user which tiers were read, and which were not."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence, Set
from pathlib import Path

from pyasr._base.errors import InputError, refuse
from pyasr._corpus.tiers.choice import distinct_names, is_named
from pyasr._corpus.tiers.tier import Tier, excerpt

_MOST_LISTED = 40

_log = logging.getLogger(__name__)


class TierReport:
    def __init__(self) -> None:
        self.tiers: dict[str, bool] = {}  # whether each was read in any file
        self._known: set[str] = set()  # all that --tier may say
        self._unread: dict[str, str] = {}  # the first file in which each had text and was not read
        self._of_drafts: set[str] = set()  # that no other file has
        self._pauses: Counter[str] = Counter()
        self._first_pause = ""

    def note_names(self, tiers: Sequence[Tier]) -> None:
        for tier, name in distinct_names(tiers).items():
            if tier.name:
                self.tiers.setdefault(tier.name, False)
                self._known.update((tier.name, name))

    def note(self, file: str, tiers: Sequence[Tier], chosen: Sequence[Tier]) -> None:
        self.note_names(tiers)
        self._of_drafts -= {tier.name for tier in tiers}
        for tier in tiers:
            if tier not in chosen:
                self._unread.update({tier.name: file} if tier.texts and tier.name not in self._unread else {})
                continue
            self.tiers.update({tier.name: True} if tier.name else {})
            self._pauses.update(span.text for span in tier.pauses)
            if tier.pauses and not self._first_pause:
                self._first_pause = f"{tier.pauses[0].start:g} s of {file}"

    def note_draft(self, file: str, tiers: Sequence[Tier], read: Set[str], unread: Set[str]) -> None:
        """Only of the `unread` ones is it a guess that they hold none of its phrases."""
        self._of_drafts.update(tier.name for tier in tiers if tier.name not in (*self.tiers, *unread))
        self._unread = dict.fromkeys(unread, file) | self._unread
        self.note_names(tiers)
        self.tiers.update(dict.fromkeys(read, True))

    def tell(self, corpus: Path, wanted: Sequence[str]) -> None:
        for name in wanted:
            if self.tiers and not any(is_named(tier, name) for tier in self._known):
                refuse(InputError(f'there is no tier "{name}". The tiers are {_quoted(self.tiers)}.', corpus))
        guessed = {name: is_read for name, is_read in self.tiers.items() if name not in self._of_drafts}
        read = [name for name, is_read in guessed.items() if is_read]
        others = [f'"{name}"' for name, is_read in guessed.items() if not is_read]
        others += [f'"{name}" in {self._unread[name]}' for name in read if name in self._unread]
        if not wanted and read and (others or len(read) > 1):
            _log.warning(
                "%s: transcripts are read from the tier%s %s%s. Choose with --tier.",
                *(corpus, "s" * (len(read) > 1), _quoted(read), f", not from {_listed(others)}" if others else ""),
            )
        elif not wanted and self._unread:
            _log.warning("%s: these tiers are not read: %s. Choose with --tier.", corpus, _listed(others))
        if self._pauses:
            counts = ", ".join(f'"{label}" ({count})' for label, count in self._pauses.most_common())
            _log.warning(
                "%s: these labels are taken for pauses: %s, first at %s. If one is a word, put a full stop after it.",
                *(corpus, counts, self._first_pause),
            )


def contents(tiers: Sequence[Tier]) -> str:
    """Each tier with its first text."""
    named = distinct_names(tiers).items()
    return _listed([f'"{name}" ({excerpt(tier.texts[0]) if tier.texts else "no text"})' for tier, name in named])


def _quoted(names: Iterable[str]) -> str:
    return _listed([f'"{name}"' for name in names])


def _listed(items: Sequence[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "") or "none"
