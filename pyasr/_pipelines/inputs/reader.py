"""The flags that say how to read users' files, and the reading."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Corpus, for_training, read_corpus
from pyasr._lexicon import Lexicon, read_lexicon


@dataclass(frozen=True)
class Reader:
    encoding: str | None
    alphabet: str
    channel: int | None
    allow_commands: bool
    tiers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise InputError(f'there is no encoding "{self.encoding}". Give one such as cp1252 or euc-kr.') from None

    def corpus(self, path: PathLike, *, need_text: bool) -> Corpus:
        return read_corpus(
            Path(path),
            need_text=need_text,
            encoding=self.encoding,
            channel=self.channel,
            allow_commands=self.allow_commands,
            tiers=self.tiers,
        )

    def training_corpus(self, path: PathLike) -> Corpus:
        return for_training(self.corpus(path, need_text=True), path)

    def lexicon(self, path: PathLike) -> Lexicon:
        return read_lexicon(Path(path), alphabet=self.alphabet, encoding=self.encoding)


def as_tiers(given: str | Sequence[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given or ())
