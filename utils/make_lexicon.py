#!/usr/bin/env python3
"""Make an IPA lexicon for the words of some texts, with espeak-ng. Needs pyasr's extra `pronounce`."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import write_text
from pyasr._base.text import is_noise, read_lines, split_words
from pyasr._guard import Guard, Kind
from pyasr._lexicon.espeak import Espeak, Phones, pronounce
from recipes.scripts import run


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
        print(f"{len(listed)} of the words {problem}: {' '.join(listed[:20])}", file=sys.stderr)


def make_lexicon(
    texts: Sequence[Path], language: str, output: Path, corrections: Path | None, encoding: str | None
) -> None:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", nargs="+", type=Path, metavar="TEXT", help="a data folder, or a file of sentences")
    parser.add_argument("--language", required=True, help="espeak-ng's name for it, such as en-us, fr-fr or ru")
    parser.add_argument(
        "--corrections", type=Path, help="lines of a symbol of espeak-ng's and the phones to put for it"
    )
    parser.add_argument("--encoding", help="the code page of texts that are not Unicode")
    parser.add_argument("-o", "--output", required=True, type=Path, help="the lexicon to write")
    run(parser, make_lexicon)


if __name__ == "__main__":
    main()
