"""The kinds of file that `-o` and `--plot` name, and telling a file that is plainly something else."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pyasr._lm import is_language_model
from pyasr._model.file import is_model_file

_MEDIA = re.compile(rb"RIFF|RF64|riff|FORM....AIF|fLaC|OggS|ID3|caff|NIST_1A|\.snd|....ftyp|\x1aE\xdf\xa3", re.DOTALL)
_PLACEHOLDER = re.compile(rb"\w{1,11}\s?")  # too little to be anything plainly


@dataclass(frozen=True)
class Kind:
    name: str  # with its article
    suffixes: tuple[str, ...] = ()  # a file so named may be one, however damaged
    recognizes: Callable[[Path], bool] = lambda _: False

    def rules_out(self, path: Path) -> bool:
        """Whether the file that is there is plainly of another kind."""
        if not path.is_file():
            return True
        try:
            with path.open("rb") as file:
                head = file.read(64)
        except OSError:
            return False  # it will be kept
        if not head or self.recognizes(path):
            return False
        if _MEDIA.match(head):
            return True
        name = path.resolve().name.lower()
        return not (name.endswith(self.suffixes) or ("." not in name and _PLACEHOLDER.fullmatch(head)))


MODEL = Kind("a pyasr model", (".model",), is_model_file)
LANGUAGE_MODEL = Kind("a language model", (".arpa", ".arpa.gz"), is_language_model)
PAGE = Kind("a web page", (".html", ".htm"))
FIGURE = Kind("a figure", (".png", ".svg", ".pdf"))
