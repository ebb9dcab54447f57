"""The command lines and the text files of the recipes' scripts."""

import argparse
import inspect
from collections.abc import Callable, Iterator
from pathlib import Path

from pyasr._base import text
from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._cli.scripts import as_program


def run(prepare: Callable[..., object], options: argparse.ArgumentParser | None = None) -> None:
    """Be the main function of a script `CORPUS DATA [OPTION...]`. An `InputError` gives one message and the status 2.

    Args:
        prepare: What to call, with the paths `corpus` and `data`. Its module's docstring is the script's help.
        options: The script's further arguments, which `prepare` gets by name.
    """
    folders = argparse.ArgumentParser()
    folders.add_argument("corpus", type=Path, help="the corpus's folder")
    folders.add_argument("data", type=Path, help="the folder to write")
    parents = [folders] if options is None else [folders, options]
    description = inspect.getdoc(inspect.getmodule(prepare))
    parser = argparse.ArgumentParser(description=description, parents=parents, conflict_handler="resolve")
    with as_program(parser):
        prepare(**vars(parser.parse_args()))


def read_lines(path: PathLike, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """The number and the stripped text of each line that is not blank.

    Args:
        path: A text file, which may be gzipped.
        encoding: Its code page, if it is not Unicode.
    """
    return text.read_lines(Path(path), encoding)


def read_conf(path: PathLike, language: str) -> dict[str, str]:
    """A language's settings, by key.

    Args:
        path: A file with lines of a language (or * for all), a key and a value. A later line overrules an earlier one,
            and one that starts with # is a comment.
        language: The language to read.
    """
    values = {}
    for number, line in read_lines(path):
        if line.startswith("#"):
            continue
        if len(row := line.split(maxsplit=2)) < 3:
            raise InputError("a line needs a language (or *), a key and a value.", Path(path), number)
        if row[0] in (language, "*"):
            values[row[1]] = row[2]
    return values
