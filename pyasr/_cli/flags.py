"""How a flag is declared, and the flags that several commands share."""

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
Weights = Annotated[str | None, flag("The encoder's files, in place of a download.", "FOLDER")]
PhoneMap = Annotated[str | None, flag("Stand-ins for phones, such as an edited phone-map.txt.", "FILE")]
WritingSystem = Annotated[str | None, flag("Letters, tones and remarks, such as an edited MODEL.writing.txt.", "FILE")]
Brackets = Annotated[str | None, flag("What brackets in transcripts hold: auto, speech or remarks.", "KIND")]
Alphabet = Annotated[str, flag("The lexicon's phone alphabet: ipa, arpabet, xsampa or sampa.", "NAME")]
Encoding = Annotated[str | None, flag("The code page of text files that are not Unicode, such as cp1251.", "NAME")]
Channel = Annotated[int | None, flag("The audio channel to use, from 1. Without it, channels are mixed.", "N")]
Tier = Annotated[list[str] | None, flag("An ELAN or TextGrid tier to read. May be repeated.", "NAME")]
AllowCommands = Annotated[bool, flag("Run the commands in wav.scp and feats.scp.", None, "--allow-commands")]
Jobs = Annotated[int | None, flag("Threads. Without it, one for each core. It changes no result.", "N", "--jobs", "-j")]
Cluster = Annotated[str | None, flag("Run on the workers of a Dask scheduler, such as tcp://head:8786.", "ADDRESS")]
Json = Annotated[bool, flag("Print JSON in place of the table.", None, "--json")]
