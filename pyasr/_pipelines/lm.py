"""`pyasr lm`: estimate an n-gram model from text."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from sys import intern

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike, check_output
from pyasr._base.text import is_noise, read_lines, split_words
from pyasr._corpus.tables import read_table
from pyasr._lexicon import Lexicon, read_lexicon
from pyasr._lexicon.tokenizer import Tokenizer
from pyasr._lm import estimate, write_arpa

_FEWEST_IDS = 5  # fewer lines may all begin with different numbers by chance
_LONGEST_MEAN_WORD = 5  # characters; beyond it, the spaces of Chinese or Thai text part phrases, not words

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LmSummary:
    sentences: int
    words: int  # running words of the text
    vocabulary: int  # different words of the text and the lexicon
    ngrams: tuple[int, ...]  # unigrams first, as in the file's header


def lm(
    text: PathLike | Sequence[PathLike],
    output: PathLike,
    *,
    order: int = 3,
    lexicon: PathLike | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
) -> LmSummary:
    """Estimate a modified Kneser-Ney model and write it as an ARPA file, gzipped if `output` ends in .gz.

    Each `text` is a file with a sentence a line, or a data folder, whose transcripts are used. The words of
    `lexicon` join the vocabulary, so that they can be recognized even if the text lacks them, and the text is cut
    into them as transcripts are in training.
    """
    paths = [Path(path) for path in ([text] if isinstance(text, str | os.PathLike) else text)]
    if not paths:
        raise InputError("there is no text: name a text file or a data folder.")
    if order < 1:
        raise InputError(f"--order {order} is too low: use 1 or more (3 is usual).")
    output = Path(output)
    check_output(output)
    files = [path / "text" if path.is_dir() else path for path in paths]
    if output.resolve() in [Path(path).resolve() for path in (*files, lexicon) if path is not None]:
        raise InputError("the output would overwrite this input: choose another name.", output)

    known = None if lexicon is None else read_lexicon(lexicon, alphabet=alphabet, encoding=encoding)
    sentences = [sentence for path in paths for sentence in _cut(_read_sentences(path, encoding), known, path)]
    vocabulary = [] if known is None else [key for key, word in known.words.items() if word.is_speech]
    model = estimate(sentences, order, vocabulary)
    if len(model.levels) < order:
        _log.warning("No sentence is long enough for order %d: the model has order %d.", order, len(model.levels))
    write_arpa(model, output)
    return LmSummary(
        sentences=len(sentences),
        words=sum(map(len, sentences)),
        vocabulary=sum(not is_noise(word) for word in model.words),
        ngrams=tuple(len(level.words) for level in model.levels),
    )


def _read_sentences(path: Path, encoding: str | None) -> list[list[str]]:
    if path.is_dir():
        lines = [row.value for row in read_table(path / "text", encoding, []).values()]
    else:
        lines = [line for _, line in read_lines(path, encoding)]
        if _begin_with_ids(lines):
            _log.warning(
                '%s: the lines seem to begin with ids, such as "%s", which are read as words. '
                "For transcripts, name their data folder instead.",
                path,
                lines[0].split()[0],
            )
    spoken = ([intern(key) for key in split_words(line) if not is_noise(key)] for line in lines)
    sentences = [words for words in spoken if words]
    if not sentences:
        raise InputError("there are no words in it. A language model needs text, a sentence a line.", path)
    return sentences


def _cut(sentences: list[list[str]], lexicon: Lexicon | None, path: Path) -> list[list[str]]:
    """Into the lexicon's words. Without one, text that has no spaces between its words is cut into characters."""
    split = Tokenizer(()).split if lexicon is None else lexicon.tokenize
    pieces = [split(" ".join(sentence)) for sentence in sentences]
    if lexicon is None:
        if sum(map(len, pieces)) <= _LONGEST_MEAN_WORD * sum(map(len, sentences)):
            return sentences
        _log.warning("%s: the text has no spaces and is cut into characters. Pass --lexicon for words.", path)
    return pieces


def _begin_with_ids(lines: Sequence[str]) -> bool:
    firsts = {line.split(maxsplit=1)[0] for line in lines}
    return len(firsts) == len(lines) >= _FEWEST_IDS and all(any(map(str.isdigit, first)) for first in firsts)
