"""`pyasr check`: what a corpus holds, and every problem that can be found without a model."""

import logging
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyasr._base.errors import collecting_errors
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._base.text import is_noise
from pyasr._corpus import AudioSource, Corpus, UnusableError, Utterance, probe_audio, too_long_to_train
from pyasr._lexicon import Lexicon, check_coverage
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import Reader, words_of
from pyasr._library.learning import table_speller
from pyasr._lm import LanguageModel, read_arpa
from pyasr._lm.mismatch import likely_cause
from pyasr._model.questions import STATES
from pyasr._writing import Tally, WritingSystem

LEVELS = ("error", "skipped", "warning")  # a run is refused; goes on without the item; goes on with a guess

_SHORTEST_PHONE = STATES * 0.01  # seconds
_LEAST_LM_COVERAGE = 0.2  # of running words
_NOTHING = Corpus([], [], {})


@with_common_arguments
def check(
    corpus: PathLike,
    *,
    lexicon: PathLike | None = None,
    lm: PathLike | None = None,
    orthography: PathLike | None = None,
    writing_system: PathLike | None = None,
    brackets: str | None = None,
    alphabet: str = "ipa",
    encoding: str | None = None,
    channel: int | None = None,
    tier: str | Sequence[str] | None = None,
    checked: str | Sequence[str] | None = None,
    allow_commands: bool = False,
    listener: Listening = None,
) -> dict[str, Any]:
    """List every problem of a corpus that can be found without a model.

    Returns a summary with the "problems", the worst first. Bad files are reported there, not raised.

    Args:
        corpus: Speech, transcribed or not: a folder of recordings, a table, a Kaldi data folder or one file.
        lexicon: A file of pronunciations to check, also against the transcripts.
        lm: An ARPA file to check, also against the lexicon and the transcripts.
        orthography: A table of letters and their phones to check, which also says what the letters are.
    """
    reader = Reader.of(locals())
    found, problems = _read_corpus(reader, corpus)
    utterances = [each for each in found.utterances if _has_sound(each, problems)]
    texts = [each.text for each in utterances if each.text]
    writing, words = _read_spelling(reader, texts, lexicon, orthography, problems)
    ngrams = None
    if lm is not None:
        with problems.watching():
            ngrams = read_arpa(Path(lm), encoding).under(writing)

    said = {each: (words.tokenize if words else writing.keys)(each.text) for each in utterances if each.text}
    too_short = {each for each, keys in said.items() if not _fits(each, keys, words, problems)}
    usable = [each for each in utterances if each not in too_short]
    if found.utterances and not usable:
        problems.add("error", None, f"{corpus}: no utterance can be used.")
    counts = Counter(key for keys in said.values() for key in keys if not is_noise(key))
    summary = _describe(found, usable) | {"words": counts.total(), "distinct_words": len(counts)}
    summary |= _check_letters(texts, writing, problems)
    if words is not None:
        with problems.watching():
            check_coverage(words, said.values(), None if lexicon is None else Path(lexicon))
        summary["lexicon"] = {"words": len(words.words), "phones": len(words.units())} | _coverage(counts, words.words)
    if ngrams is not None:
        summary["lm"] = _check_lm(ngrams, words, counts, problems)
    return summary | {"problems": problems.listed()}


class _Problems(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._found: dict[tuple[str, str | None, str], None] = {}

    def add(self, level: str, name: str | None, message: str) -> None:
        self._found[level, name, message] = None

    def emit(self, record: logging.LogRecord) -> None:
        self.add("warning", None, record.getMessage())

    @contextmanager
    def watching(self) -> Iterator[None]:
        """What the readers would warn of or refuse comes here instead."""
        logger = logging.getLogger("pyasr")
        before = logger.handlers, logger.propagate
        logger.handlers, logger.propagate = [self], False
        try:
            with collecting_errors() as errors:
                yield
        finally:
            logger.handlers, logger.propagate = before
        for error in errors:
            self.add("error", None, str(error))

    def lower(self, level: str, to: str) -> None:
        self._found = {(to if own == level else own, name, text): None for own, name, text in self._found}

    def listed(self) -> list[dict[str, str | None]]:
        ordered = sorted(self._found, key=lambda problem: LEVELS.index(problem[0]))
        return [{"level": level, "id": name, "message": message} for level, name, message in ordered]


def _read_corpus(reader: Reader, path: PathLike) -> tuple[Corpus, _Problems]:
    """As for training or, where there is no transcript at all, as for decoding."""
    corpus, problems = _attempt(reader, path, need_text=True)
    if corpus.unchecked and not corpus.utterances:  # like recordings with no transcript, they can be decoded
        problems.lower("error", "warning")
    elif not corpus.utterances:
        bare, its_problems = _attempt(reader, path, need_text=False)
        if bare.utterances and not any(each.text for each in bare.utterances):
            corpus, problems = bare, its_problems
            problems.add("warning", None, f"{path}: no recording has a transcript, so they can only be decoded.")
    for item in corpus.skipped:
        problems.add("skipped", item.id, item.reason)
    return corpus, problems


def _attempt(reader: Reader, path: PathLike, *, need_text: bool) -> tuple[Corpus, _Problems]:
    corpus, problems = _NOTHING, _Problems()
    with problems.watching():
        corpus = reader.corpus(path, need_text=need_text, is_for_training=True)
    return corpus, problems


def _read_spelling(
    reader: Reader, texts: Sequence[str], lexicon: PathLike | None, orthography: PathLike | None, problems: _Problems
) -> tuple[WritingSystem, Lexicon | None]:
    file = table = words = None
    with problems.watching():
        file = reader.lexicon_file(lexicon)
    with problems.watching():
        table = reader.table(orthography)
    writing = WritingSystem()
    with problems.watching():
        writing = reader.writing(texts, file, table)
        words = file.lexicon(writing) if file else None
        if table is not None:
            table_speller(table, writing, texts, words)
    return writing, words


def _check_letters(texts: Sequence[str], writing: WritingSystem, problems: _Problems) -> dict[str, Any]:
    tally = Tally.of(texts, writing)
    for message in tally.doubts():
        problems.add("warning", None, message)
    return tally.as_dict()


def _has_sound(utterance: Utterance, problems: _Problems) -> bool:
    try:
        if isinstance(utterance.source, AudioSource) and not probe_audio(
            utterance.source, utterance.start, utterance.end
        ):
            problems.add("warning", utterance.id, "the audio is damaged or cut short, and is read as far as it goes")
    except UnusableError as error:
        problems.add("skipped", utterance.id, str(error))
        return False
    return True


def _fits(utterance: Utterance, keys: list[str], lexicon: Lexicon | None, problems: _Problems) -> bool:
    """Without a lexicon, letters stand for phones, and the verdict is only a suspicion."""
    if reason := too_long_to_train(utterance):
        problems.add("warning", utterance.id, f"train and port leave it out: {reason}")
    if not keys:
        problems.add("warning", utterance.id, "its transcript has no word, only punctuation")
    if lexicon is None:
        count, what = sum(len(key) for key in keys if not is_noise(key)), "letters"
    else:
        count = sum(min(len(variant.units) for variant in word.variants) for word in words_of(keys, lexicon))
        what = "phones"
    if count * _SHORTEST_PHONE <= utterance.duration:
        return True
    message = f"the audio is too short for its transcript: {utterance.duration:.2f} s for {count} {what}"
    problems.add("warning" if lexicon is None else "skipped", utterance.id, message)
    return lexicon is None


def _describe(corpus: Corpus, usable: Sequence[Utterance]) -> dict[str, Any]:
    every = [*usable, *corpus.unchecked]
    return {
        "forms": list(corpus.forms),
        "recordings": len({each.recording for each in every}),
        "utterances": len(every),
        "transcribed": sum(bool(each.text) for each in usable),
        "unchecked": len(corpus.unchecked),
        "unchecked_minutes": round(sum(each.duration for each in corpus.unchecked) / 60, 2),
        "speakers": len({each.speaker for each in every}),
        "minutes": round(sum(each.duration for each in usable) / 60, 2),
        "longest_seconds": round(max((each.duration for each in usable), default=0.0), 2),
        "rates": sorted({each.rate for each in usable} - {0}),
        "tiers": [name for name, is_read in corpus.tiers.items() if is_read],
        "other_tiers": [name for name, is_read in corpus.tiers.items() if not is_read],
    }


def _coverage(counts: Counter[str], known: Container[str]) -> dict[str, Any]:
    """The percentage of the transcripts' running words that are known, and the others by frequency."""
    missing = Counter({word: count for word, count in sorted(counts.items()) if word not in known})
    share = round(100 * (1 - missing.total() / counts.total()), 2) if counts else None
    return {"coverage": share, "missing": dict(missing.most_common())}


def _check_lm(
    ngrams: LanguageModel, lexicon: Lexicon | None, counts: Counter[str], problems: _Problems
) -> dict[str, Any]:
    with problems.watching():
        known = ngrams.ids_by_key()
        if lexicon is not None:
            ngrams.for_words([key for key, word in lexicon.words.items() if word.is_speech and not is_noise(key)])
    facts: dict[str, Any] = {"words": len(known)} | _coverage(counts, known)
    if counts and facts["coverage"] < 100 * _LEAST_LM_COVERAGE:
        problems.add(
            "warning",
            None,
            f"{ngrams.path}: the language model has only {facts['coverage']:g}% of the transcripts' words. "
            f"{likely_cause(list(facts['missing']), list(known), 'corpus')}",
        )
    return facts
