"""Pronunciations in IPA, from espeak-ng or from rules for letters."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._base.text import is_noise, read_lines, split_words
from pyasr._guard import Guard, Kind
from pyasr._lexicon.espeak import Espeak, Phones, pronounce, voices
from pyasr._lexicon.orthography import rule_key
from pyasr._lexicon.speller import guessing_speller
from pyasr._phones import NOISE, unit
from pyasr._writing import WritingSystem

_log = logging.getLogger(__name__)


def espeak_voices() -> set[str]:
    """The names of the languages that espeak-ng reads. It needs the extra `pronounce`."""
    return voices()


def espeak_reader(voice: str) -> Callable[[str], tuple[str, ...]]:
    """A function from a word to espeak-ng's phones. A word that it takes for another language's gets none.

    Args:
        voice: One of `espeak_voices()`.
    """
    espeak = Espeak(voice, {})

    def read(word: str) -> Phones:
        phones = espeak.read(word)
        return () if word in espeak.foreign else phones

    return read


def letter_reader(rules: Mapping[str, Sequence[str]], tones: Sequence[str] = ()) -> Callable[[str], tuple[str, ...]]:
    """A function from a word to the phones of its letters. A word with a letter that has no known sound gets none.

    Args:
        rules: The phones of letters and of runs of letters. The longest match counts, and a letter with no rule has its
            usual sound. With no rules at all, common runs such as `sh` are one sound.
        tones: The accents that mark tones.
    """
    speller = guessing_speller(WritingSystem(tones=tuple(tones)))
    listed = {rule_key(letters): tuple(unit(each) or each for each in phones) for letters, phones in rules.items()}
    speller = replace(speller, rules=listed or speller.rules)  # guessed runs would overrule listed letters
    return lambda word: () if NOISE in (units := speller.variant(word).units) else units


def _has_tab(path: Path) -> bool:
    with path.open("rb") as file:
        line = file.readline(1000)
    return b"\t" in line and b"\0" not in line


LEXICON = Kind("a lexicon", (".txt", ".tsv", ".dict", ".lex"), _has_tab)


def read_corrections(path: Path) -> dict[str, Phones]:
    rows = (line.partition("#")[0].split() for _, line in read_lines(path))
    return {row[0]: tuple(row[1:]) for row in rows if row}


def read_sentences(path: Path, encoding: str | None) -> list[list[str]]:
    if path.is_dir():
        lines = [" ".join(line.split()[1:]) for _, line in read_lines(path / "text", encoding)]
    else:
        lines = [line for _, line in read_lines(path, encoding)]
    return [[word for word in split_words(line) if not is_noise(word)] for line in lines]


def _warn(words: Iterable[str], problem: str) -> None:
    if listed := sorted(words):
        _log.warning("%d of the words %s: %s", len(listed), problem, " ".join(listed[:20]))


def make_lexicon(
    texts: Sequence[Path], language: str, output: Path, corrections: Path | None, encoding: str | None
) -> None:
    """Make an IPA lexicon for the words of some texts, with espeak-ng. It needs the extra `pronounce`."""
    guard = Guard.of_file(output, LEXICON, inputs=[texts, corrections])
    espeak = Espeak(language, read_corrections(corrections) if corrections else {})
    lexicon = pronounce([sentence for path in texts for sentence in read_sentences(path, encoding)], espeak)
    if not any(lexicon.values()):
        raise InputError(f'there is no word that espeak-ng can read as "{language}".', texts[0])
    lines = (f"{word}\t{' '.join(phones)}\n" for word in lexicon for phones in lexicon[word])
    with guard.writing() as draft:
        write_text(draft.file, "".join(lines))
    _warn(espeak.foreign & lexicon.keys(), f"were read as another language than {language}")
    _warn((word for word in lexicon if not lexicon[word]), "have no pronunciation and are left out")
