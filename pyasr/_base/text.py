"""Reading users' text files, and the one spelling under which words are compared."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path


def read_lines(path: Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, stripped, with its number."""
    for number, line in enumerate(path.read_text(encoding or "utf-8-sig").splitlines(), 1):
        if line.strip():
            yield number, line.strip()


def word_key(word: str) -> str:
    """The form under which transcript, lexicon and LM words are matched. Empty for bare punctuation."""
    return unicodedata.normalize("NFC", word.lower())
