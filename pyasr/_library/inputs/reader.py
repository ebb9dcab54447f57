"""The flags that say how to read users' files, and the reading."""

import codecs
import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Corpus, for_training, read_corpus
from pyasr._lexicon import Lexicon, LexiconFile, read_lexicon_file
from pyasr._lexicon.lift import is_word_list
from pyasr._lexicon.orthography import OrthographyTable, read_orthography
from pyasr._library.arguments import taken
from pyasr._library.inputs.flags import check_choice
from pyasr._writing import BRACKETS, WritingSystem, for_texts, infer, with_lexicon
from pyasr._writing.file import read_writing_system


@dataclass(frozen=True)
class Reader:
    encoding: str | None = None
    alphabet: str = "ipa"
    channel: int | None = None
    allow_commands: bool = False
    tiers: tuple[str, ...] = ()
    writing_system: PathLike | None = None
    brackets: str | None = None
    checked: tuple[str, ...] = ()

    @staticmethod
    def of(arguments: Mapping[str, Any]) -> "Reader":
        """From a call's `locals()`."""
        return taken(
            Reader, arguments, tiers=as_tiers(arguments.get("tier")), checked=as_tiers(arguments.get("checked"))
        )

    def __post_init__(self) -> None:
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise InputError(f'there is no encoding "{self.encoding}". Give one such as cp1252 or euc-kr.') from None
        if self.brackets is not None:
            check_choice("--brackets", self.brackets, BRACKETS)

    def corpus(
        self, path: PathLike, *, need_text: bool, is_for_training: bool = False, with_unchecked: bool = False
    ) -> Corpus:
        return read_corpus(
            Path(path),
            need_text=need_text,
            encoding=self.encoding,
            channel=self.channel,
            allow_commands=self.allow_commands,
            tiers=self.tiers,
            is_for_training=is_for_training,
            checked=self.checked,
            with_unchecked=with_unchecked,
        )

    def training_corpus(self, path: PathLike) -> Corpus:
        return for_training(self.corpus(path, need_text=True, is_for_training=True), path)

    def lexicon_file(self, path: PathLike | None) -> LexiconFile | None:
        if path is not None and is_word_list(Path(path), self.encoding):
            logging.getLogger(__name__).warning(
                "%s has no pronunciations, so words are pronounced by their spelling.", path
            )
            return None
        return None if path is None else read_lexicon_file(path, alphabet=self.alphabet, encoding=self.encoding)

    def lexicon(self, path: PathLike, texts: Sequence[str] = (), own: WritingSystem | None = None) -> Lexicon:
        """Under the writing system of itself and of the transcripts that it is for."""
        file = read_lexicon_file(path, alphabet=self.alphabet, encoding=self.encoding)
        return file.lexicon(self.writing(texts, file, own=own))

    def table(self, path: PathLike | None) -> OrthographyTable | None:
        return None if path is None else read_orthography(Path(path), self.alphabet, self.encoding)

    def writing(
        self,
        texts: Sequence[str],
        lexicon: LexiconFile | None = None,
        table: OrthographyTable | None = None,
        own: WritingSystem | None = None,
        words: Iterable[str] = (),
    ) -> WritingSystem:
        """The user's file, or else the model's `own`, or else inferred. `words` are more of the language's."""
        entries = lexicon.spellings if lexicon else []
        if self.writing_system is not None:
            writing = read_writing_system(Path(self.writing_system), self.encoding)
        elif own is None:
            writing = infer(texts, table.spellings if table else (), entries)
        else:
            writing = with_lexicon(own, entries)
        if writing.is_fixed and self.brackets is not None:
            raise InputError("--brackets needs a writing system, and this older model has none: add --writing-system.")
        return for_texts(writing, texts, chain(words, (word for word, _ in entries)), self.brackets)


def as_tiers(given: str | Sequence[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given or ())
