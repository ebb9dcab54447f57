"""Running text that users give, for language models and for counts."""

import logging
import os
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from sys import intern

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.text import is_noise
from pyasr._corpus import is_corpus, running_sentences, transcribed_sentences
from pyasr._corpus.kaldi.tables import read_table
from pyasr._lexicon import Lexicon
from pyasr._lexicon.lift import is_lift, read_lift
from pyasr._lexicon.tokenizer import Tokenizer, lacks_spaces
from pyasr._lm import is_language_model
from pyasr._writing import WritingSystem, for_texts

_FEWEST_IDS = 5  # fewer lines may all begin with different numbers by chance

_log = logging.getLogger(__name__)


def as_paths(given: PathLike | Sequence[PathLike] | None) -> list[Path]:
    return [Path(path) for path in ([given] if isinstance(given, str | os.PathLike) else given or ())]


def as_sentences(lines: Sequence[str], path: Path, lexicon: Lexicon | None, writing: WritingSystem) -> list[list[str]]:
    writing = for_texts(writing, lines, lexicon.words if lexicon else ())
    spoken = ([intern(key) for key in writing.keys(line) if not is_noise(key)] for line in lines)
    sentences = [words for words in spoken if words]
    if not sentences:
        raise InputError("there are no words in it. Give text, a sentence a line.", path)
    return _cut(sentences, lexicon, writing, path)


def read_texts(path: Path, encoding: str | None) -> list[str]:
    if is_lift(path):
        lines = [word.spelling for word in read_lift(path, encoding) if not word.is_affix]
    elif is_corpus(path):
        lines = transcribed_sentences(path, encoding)
    elif path.is_dir():
        lines = [row.value for row in read_table(path / "text", encoding, []).values()]
    elif is_language_model(path):
        raise InputError("this is a model or an archive, not text. An ARPA file goes after --interpolate.", path)
    else:
        lines = running_sentences(path, encoding)
        if _begin_with_ids(lines):
            _log.warning(
                '%s: the lines seem to begin with ids, such as "%s", which are read as words. '
                "For transcripts, name their data folder instead.",
                path,
                lines[0].split()[0],
            )
    return lines


def _cut(sentences: list[list[str]], lexicon: Lexicon | None, writing: WritingSystem, path: Path) -> list[list[str]]:
    """Into the lexicon's words. Without one, text that has no spaces between its words is cut into characters."""
    if lexicon is None:
        if not lacks_spaces(Counter(chain.from_iterable(sentences))):
            return sentences
        _log.warning("%s: the text has no spaces and is cut into characters. Pass --lexicon for words.", path)
    split = Tokenizer((), writing).split if lexicon is None else lexicon.tokenize
    return [split(" ".join(sentence)) for sentence in sentences]


def _begin_with_ids(lines: Sequence[str]) -> bool:
    firsts = {line.split(maxsplit=1)[0] for line in lines}
    return len(firsts) == len(lines) >= _FEWEST_IDS and all(any(map(str.isdigit, first)) for first in firsts)
