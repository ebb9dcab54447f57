"""The encoders' weights that a front end needs, fetched before their first use."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyasr._features.choice import encoder_of
from pyasr._features.front_end import FrontEnd
from pyasr._features.wav2vec2 import Wav2Vec2
from pyasr._features.wav2vec2.files import Files
from pyasr._features.whisper import Whisper
from pyasr._features.whisper.weights import FILE, write_published


@dataclass(frozen=True)
class Fetched:
    name: str  # of its folder within that of --weights
    place: Path  # of its files now
    writers: dict[str, Callable[[Path], object]]  # of a copy of each


def fetch(front_ends: list[FrontEnd]) -> list[Fetched]:
    """Where two use one Whisper, the one with more blocks serves both."""
    encoders = [each for each in map(encoder_of, front_ends) if isinstance(each, Whisper | Wav2Vec2)]
    found: dict[str, Fetched] = {}
    for each in sorted(encoders, key=lambda each: -each.block):
        name = each.name if isinstance(each, Whisper) else Path(each.source).name
        if name in found:
            continue
        if isinstance(each, Whisper):
            found[name] = Fetched(name, each.path().parent, {FILE: partial(write_published, name, each.block)})
        else:
            paths = Files.of(each.source, None).paths()
            found[name] = Fetched(name, paths[0].parent, {path.name: partial(shutil.copyfile, path) for path in paths})
    return list(found.values())
