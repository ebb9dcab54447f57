"""The arguments that several public functions share: what they mean, and the values in which they travel."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import wraps
from typing import Any, TypeVar, cast

from pyasr._base.progress import listening

F = TypeVar("F", bound=Callable[..., object])
T = TypeVar("T")

_COMMON = {
    "gaussians_of": 'Use only the Gaussians of these languages, such as "en,fr".',
    "formats": 'The files for each recording: any of "textgrid", "elan" and "srt", or "all", or "ctm" for none.',
    "redo": "Do every recording again, even one that the output folder has, and replace any of its name.",
    "weights": "A folder with the encoder's weights, such as Whisper's model.safetensors, in place of a download.",
    "phone_map": "A file of stand-ins for phones, such as an edited phone-map.txt.",
    "writing_system": "A file of letters, tones and remarks, such as an edited MODEL.writing.txt.",
    "brackets": 'What brackets in transcripts hold: "speech", "remarks", or "auto" to go by their words.',
    "alphabet": 'The lexicon\'s phones: "ipa", "arpabet", "xsampa" or "sampa".',
    "encoding": 'The code page of text files that are not Unicode, such as "cp1251".',
    "channel": "The audio channel to use, from 1; by default channels are mixed.",
    "tier": "The ELAN or TextGrid tiers to read; by default they are chosen by name and content.",
    "checked": 'Drafts in which every phrase counts as checked: names of files, patterns, or "all".',
    "allow_commands": "Run the entries of wav.scp and feats.scp that are shell commands.",
    "jobs": "Threads; by default one for each core. It changes no result.",
    "cluster": "A Dask client, or its scheduler's address, whose workers then do the work.",
    "listener": "A `Listener`, or a function of the stage, the items done and their total.",
}


def with_common_arguments(function: F) -> F:
    """Add their lines to the docstring, which must end with its list of arguments, and let a `listener` listen."""
    if function.__doc__:  # python -OO drops it
        lines = (f"\n    {name}: {_COMMON[name]}" for name in inspect.signature(function).parameters if name in _COMMON)
        function.__doc__ = inspect.cleandoc(function.__doc__) + "".join(lines)

    @wraps(function)
    def listened_to(*arguments: Any, **named: Any) -> object:
        with listening(named.get("listener")):
            return function(*arguments, **named)

    return cast(F, listened_to)


def taken(kind: type[T], arguments: Mapping[str, Any], **others: Any) -> T:
    """A frozen value from those of a call's arguments, as `locals()` gives them, that are named like its fields."""
    names = {each.name for each in fields(cast(Any, kind))}
    return kind(**{name: value for name, value in arguments.items() if name in names} | others)
