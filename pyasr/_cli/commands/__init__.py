"""One thin function a command, each in the module of its name.

A parameter there has the name of the Python function's. Only flags that the user gave are passed on, so the defaults
serve `--help` alone; tests/cli/test_flags.py holds them to the functions' own.
"""

from importlib import import_module
from typing import Annotated

import typer

import pyasr

_COMMANDS = (
    "edit",
    "check",
    "train",
    "port",
    "decode",
    "align",
    "search",
    "score",
    "info",
    "lm",
    "phones",
    "tree",
    "report",
    "export",
    "download",
    "elan",
)

# Help is plain because loading rich for it would double the wait.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={
        "help_option_names": ["--help", "-h"],
        "max_content_width": 120,
        "default_map": {"help": False},  # typer would load pydantic to check a None, and so double the wait too
    },
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pyasr {pyasr.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Speech recognition and alignment for a language that has only minutes of transcribed speech."""


for _name in _COMMANDS:
    app.command()(getattr(import_module(f"{__name__}.{_name}"), _name))
