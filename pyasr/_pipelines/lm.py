"""`pyasr lm`: estimate an n-gram model from text, and mix it with others."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._base.text import is_noise
from pyasr._guard import LANGUAGE_MODEL, Guard
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader
from pyasr._lm import estimate, hold_out, is_language_model, mix, read_arpa, write_arpa
from pyasr._lm.mixing import Sentences
from pyasr._pipelines.texts import as_paths, as_sentences, read_texts

_MOST_UNKNOWN = 0.8  # of running words, before a warning

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LmFit:
    """How a model, or one of its parts, does on the held-out text."""

    name: str  # the file's
    weight: float
    perplexity: float  # over sentence ends and the words that it knows
    unknown: int  # running words that it lacks


@dataclass(frozen=True)
class LmSummary:
    sentences: int
    words: int  # running words of the text
    vocabulary: int  # different words of the model
    ngrams: tuple[int, ...]  # unigrams first, as in the file's header
    held_out_words: int = 0
    fit: LmFit | None = None  # of the whole model, if any text was held out
    parts: tuple[LmFit, ...] = ()  # of an interpolated model: that of `text`, then the others


@with_common_arguments
def lm(
    text: PathLike | Sequence[PathLike],
    output: PathLike,
    *,
    order: int = 3,
    interpolate: PathLike | Sequence[PathLike] | None = None,
    held_out: PathLike | None = None,
    lexicon: PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    listener: Listening = None,
) -> LmSummary:
    """Estimate a modified Kneser-Ney language model, and mix it with others.

    Args:
        text: Files with a sentence a line, or corpora, whose transcripts are used.
        output: The ARPA file to write, gzipped if it ends in .gz.
        order: The length of the longest n-grams.
        interpolate: ARPA files or texts to mix in, with the weights that make `held_out` likeliest.
        held_out: Text for perplexities and weights; by default a part of the first `text`, which then rejoins the rest.
        lexicon: Its words join the vocabulary, and the text is cut into them as transcripts are.
    """
    paths, other_paths = as_paths(text), as_paths(interpolate)
    if not paths:
        raise InputError("there is no text: name a text file or a data folder.")
    if order < 1:
        raise InputError(f"--order {order} is too low: use 1 or more (3 is usual).")
    output = Path(output)
    guard = Guard.of_file(output, LANGUAGE_MODEL, inputs=[paths, other_paths, held_out, lexicon, writing_system])

    reader = Reader(encoding, alphabet, None, False, (), writing_system, brackets)
    file, texts = reader.lexicon_file(lexicon), {path: read_texts(path, encoding) for path in paths}
    writing = reader.writing([*chain(*texts.values())], file)
    known = file.lexicon(writing) if file else None

    def read(path: Path) -> list[list[str]]:
        return as_sentences(texts[path] if path in texts else read_texts(path, encoding), path, known, writing)

    first, later = read(paths[0]), [sentence for path in paths[1:] for sentence in read(path)]
    sentences = first + later
    vocabulary = [] if known is None else [key for key, word in known.words.items() if word.is_speech]
    fit, parts, held_out_words = None, [], 0
    if held_out is None and not other_paths:
        model = estimate(sentences, order, vocabulary)
    else:
        rest, trial = _part_of(first, later, paths[0]) if held_out is None else (None, read(Path(held_out)))
        others = [
            read_arpa(path, encoding).under(writing) if is_language_model(path) else read(path) for path in other_paths
        ]
        mixture = mix(sentences, others, trial, order, vocabulary, rest)
        model, held_out_words = mixture.model, mixture.perplexity.words
        fit = LmFit(str(output), 1.0, mixture.perplexity.value, mixture.perplexity.unknown)
        names = [" + ".join(map(str, paths)), *map(str, other_paths)]
        for name, weight, alone in zip(names, mixture.weights, mixture.perplexities, strict=True):
            parts.append(LmFit(name, weight, alone.value, alone.unknown))
            if alone.unknown > _MOST_UNKNOWN * alone.words:
                _log.warning(
                    "%s lacks %d of the %d held-out words: is it spelt alike?", name, alone.unknown, alone.words
                )
    if len(model.levels) < order:
        _log.warning("No sentence is long enough for order %d: the model has order %d.", order, len(model.levels))
    with guard.writing() as draft:
        write_arpa(model, draft.file)
    return LmSummary(
        sentences=len(sentences),
        words=sum(map(len, sentences)),
        vocabulary=sum(not is_noise(word) for word in model.words),
        ngrams=tuple(len(level.words) for level in model.levels),
        held_out_words=held_out_words,
        fit=fit,
        parts=tuple(parts) if other_paths else (),
    )


def _part_of(first: Sentences, later: Sentences, path: Path) -> tuple[Sentences, Sentences]:
    rest, part = hold_out(first)
    if not (rest or later):
        raise InputError("one sentence is too little to hold a part out and fit weights: give --held-out.", path)
    return [*rest, *later], part
