"""How a flag is declared, and the flags that several commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer


def flag(text: str, value: str | None = None, *names: str) -> Any:
    """An option named after its parameter, with a line of help and a word for its value."""
    return typer.Option(*names, help=text, metavar=value)


def argument(text: str, name: str) -> Any:
    return typer.Argument(help=text, metavar=name, show_default=False)


Transcribed = Annotated[str, argument("Transcribed recordings: a folder, a table or one file.", "CORPUS")]
ModelOutput = Annotated[str, flag("The model file to write.", "FILE", "--output", "-o")]
FolderOutput = Annotated[str, flag("The folder to write into.", "FOLDER", "--output", "-o")]
Model = Annotated[str, flag("The acoustic model: a file from train or port, or a bundled name.", "MODEL")]
OtherLexicon = Annotated[str | None, flag("Pronunciations, in place of those that the model keeps.", "FILE")]
Language = Annotated[str | None, flag("Which language of a multilingual model is spoken.", "NAME")]
GaussiansOf = Annotated[str | None, flag("Use only the Gaussians of these languages, such as en,fr.", "NAMES")]
Formats = Annotated[
    str | None, flag("Files for each recording, such as textgrid,elan,srt, or all, or just ctm.", "NAMES")
]
Adapt = Annotated[bool, flag("Adapt to each speaker in a first pass.")]
Redo = Annotated[bool, flag("Do every recording again, even one that the output has already.", None, "--redo")]
Json = Annotated[bool, flag("Print JSON in place of the table.", None, "--json")]

_SHARED = {
    "weights": (str | None, flag("The encoder's files, in place of a download.", "FOLDER")),
    "phone_map": (str | None, flag("Stand-ins for phones, such as an edited phone-map.txt.", "FILE")),
    "writing_system": (str | None, flag("Letters, tones and remarks, such as an edited MODEL.writing.txt.", "FILE")),
    "brackets": (str | None, flag("What brackets in transcripts hold: auto, speech or remarks.", "KIND")),
    "alphabet": (str, flag("The lexicon's phone alphabet: ipa, arpabet, xsampa or sampa.", "NAME")),
    "encoding": (str | None, flag("The code page of text files that are not Unicode, such as cp1251.", "NAME")),
    "channel": (int | None, flag("The audio channel to use, from 1. Without it, channels are mixed.", "N")),
    "tier": (list[str] | None, flag("An ELAN or TextGrid tier to read. May be repeated.", "NAME")),
    "checked": (list[str] | None, flag("A draft in which every phrase is right, or all. May be repeated.", "FILE")),
    "allow_commands": (bool, flag("Run the commands in wav.scp and feats.scp.", None, "--allow-commands")),
    "jobs": (int | None, flag("Threads. Without it, one for each core. It changes no result.", "N", "--jobs", "-j")),
    "cluster": (str | None, flag("Run on the workers of a Dask scheduler, such as tcp://head:8786.", "ADDRESS")),
}
_DEFAULTS = {"alphabet": "ipa", "allow_commands": False}


def shared(names: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command these further flags, which only its pipeline reads."""

    def add(command: Callable[..., None]) -> Callable[..., None]:
        own, kind = inspect.signature(command).parameters, inspect.Parameter.KEYWORD_ONLY
        more = (
            inspect.Parameter(name, kind, default=_DEFAULTS.get(name), annotation=Annotated[_SHARED[name]])
            for name in names.split()
        )
        run: Any = wraps(command)(lambda **given: command(**{name: given[name] for name in own}))
        run.__signature__ = inspect.Signature([*own.values(), *more])
        return run

    return add
