"""Checking, before any long work, that a lexicon fits the transcripts."""

import logging
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain, islice
from pathlib import Path

from pyasr import _core
from pyasr._base.errors import InputError
from pyasr._base.text import is_noise
from pyasr._lexicon.lexicon import Lexicon

_MIN_COVERAGE = _core.timing.LEAST_COVERAGE  # of running words
_LISTED = 10
_SAMPLE = 5000


def check_coverage(lexicon: Lexicon, transcripts: Iterable[list[str]], path: Path | str | None) -> Counter[str]:
    """Count the words of tokenized transcripts that the lexicon, read from `path`, lacks. Noise tokens are no words."""
    counts = Counter(word for word in chain.from_iterable(transcripts) if not is_noise(word))
    missing = Counter({word: count for word, count in sorted(counts.items()) if word not in lexicon.words})
    if not missing:
        return missing
    listed = ", ".join(f"{word} ({count})" for word, count in missing.most_common(_LISTED))
    listed += ", ..." if len(missing) > _LISTED else "."
    total, lost = counts.total(), missing.total()
    if total - lost < _MIN_COVERAGE * total:
        raise InputError(
            f"the lexicon has only {total - lost} of the transcripts' {total} words. "
            f"{_likely_cause(lexicon, missing)} Missing: {listed}",
            path,
        )
    logging.getLogger(__name__).warning(
        "%sthe lexicon lacks %d of the transcripts' %d words (%.1f%%, %d distinct); spoken noise stands in for: %s",
        f"{path}: " if path else "",
        *(lost, total, 100 * lost / total, len(missing), listed),
    )
    return missing


def _script(words: Iterable[str]) -> str:
    letters = (letter for word in islice(words, _SAMPLE) for letter in word if letter.isalpha())
    scripts = Counter(unicodedata.name(letter, "unknown").split()[0] for letter in letters)
    name = scripts.most_common(1)[0][0] if scripts else "no"
    return name if name in ("CJK", "no") else name.title()


def _without_accents(word: str) -> str:
    decomposed = unicodedata.normalize("NFKD", word).casefold().replace("ı", "i")
    return "".join(letter for letter in decomposed if letter.isalnum())


def _likely_cause(lexicon: Lexicon, missing: Counter[str]) -> str:
    def mended_by(fold: Callable[[str], str]) -> bool:
        folded = set(map(fold, lexicon.words)) - {""}
        return sum(count for word, count in missing.items() if fold(word) in folded) > missing.total() / 2

    if mended_by(_without_accents):
        return "They differ in accents, case or Unicode form: spell both alike."
    ours, theirs = _script(lexicon.words), _script(missing)
    if ours != theirs:
        return f"It is in {ours} script and they are in {theirs} script: write both in one, and check --encoding."
    if mended_by(lambda word: "".join(filter(str.isascii, word))):
        return "They differ in the letters outside ASCII: check the encoding of each (--encoding)."
    return "It may be for another language or spelling: give one that fits."
