"""Tools for a recipe's run.sh. Those for data folders take the arguments of Kaldi's scripts."""

import argparse
import logging
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from pyasr._cli.scripts import as_program
from pyasr.recipes._data_tools import InvalidFolder, combine, subset, validate
from pyasr.recipes._pronunciation import make_lexicon
from pyasr.recipes._results_table import results_table


def shell_folder() -> Path:
    """Print the folder of recipe.sh, which a run.sh sources."""
    return Path(__file__).with_name("shell")


def _lexicon_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("texts", nargs="+", type=Path, metavar="TEXT", help="a data folder, or a file of sentences")
    add("--language", required=True, help="espeak-ng's name for it, such as en-us, fr-fr or ru")
    add("--corrections", type=Path, help="lines of a symbol of espeak-ng's and the phones to put for it")
    add("-o", "--output", required=True, type=Path, help="the lexicon to write")


def _table_arguments(parser: argparse.ArgumentParser) -> None:
    add, names = parser.add_argument, ("ROW", "COLUMN", "REFERENCE", "HYPOTHESIS")
    add("heading", help="what the rows are")
    add("--experiment", "--cell", dest="experiments", nargs=4, action="append", required=True, metavar=names)
    add("--tones", action="store_true", help="add the tone error rate, and the CER without tones")


def _validate_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path)
    for flag, text in {
        "no-text": "need no transcripts",
        "no-wav": "pass over wav.scp and the audio",
        "no-feats": "pass over feats.scp and cmvn.scp",
        "no-spk-sort": "do not warn where speakers and utterances sort differently",
        "non-print": "no effect: any Unicode text is allowed",
        "allow-commands": "run the entries that are shell commands",
    }.items():
        parser.add_argument(f"--{flag}", action="store_true", help=text)


def _subset_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path)
    parser.add_argument("count", type=int, nargs="?")
    parser.add_argument("target", type=Path)
    ways = parser.add_mutually_exclusive_group()
    for way, text in {
        "first": "the first, by id",
        "last": "the last, by id",
        "shortest": "the shortest",
        "speakers": "whole speakers, until there are COUNT utterances",
        "per-spk": "COUNT of each speaker",
    }.items():
        ways.add_argument(f"--{way}", dest="way", action="store_const", const=way, help=text)
    ways.add_argument("--utt-list", type=Path, metavar="FILE", help="the utterances that begin its lines")
    ways.add_argument("--spk-list", type=Path, metavar="FILE", help="the speakers that begin its lines")


def _combine_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", type=Path)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--extra-files", default="", metavar="NAMES", help="more tables, with spaces between")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m pyasr.recipes", description=__doc__)
    tools = parser.add_subparsers(required=True, metavar="TOOL")

    def add(name: str, tool: Callable[..., object], reads_text: bool = True) -> argparse.ArgumentParser:
        own = tools.add_parser(name, help=(tool.__doc__ or "").partition("\n")[0], description=tool.__doc__)
        own.set_defaults(tool=tool, parser=own)
        if reads_text:
            own.add_argument("--encoding", help="the code page of files that are not Unicode")
        return own

    add("shell-folder", shell_folder, reads_text=False)
    _lexicon_arguments(add("make-lexicon", make_lexicon))
    _table_arguments(add("results-table", results_table, reads_text=False))
    _validate_arguments(add("validate-data-dir", validate))
    _subset_arguments(add("subset-data-dir", subset))
    _combine_arguments(add("combine-data", combine))
    return parser


def main(arguments: Sequence[str]) -> None:
    given = vars(_parser().parse_args(arguments))
    tool, parser = given.pop("tool"), given.pop("parser")
    with as_program(parser):
        try:
            if (result := tool(**given)) is not None:
                print(result)
        except InvalidFolder as problems:
            sys.exit(str(problems))


if __name__ == "__main__":
    logging.getLogger("pyasr._corpus.kaldi.tables").setLevel(logging.ERROR)  # it warns of repeats, which are refused
    main(sys.argv[1:])
