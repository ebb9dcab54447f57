"""Transcripts as words of a lexicon."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._base.marked_text import REMARK, marks_of
from pyasr._base.text import is_noise
from pyasr._corpus import Utterance
from pyasr._lexicon import Lexicon, Variant, Word, check_coverage
from pyasr._phones import NOISE, SILENCE
from pyasr._steps.shards.speech import Item
from pyasr._writing import Tally, WritingSystem

_SPOKEN_NOISE = (Variant((NOISE,), (NOISE,)),)


def inventory(lexicons: Iterable[Lexicon]) -> tuple[str, ...]:
    """The global unit set: phones with one IPA symbol share a unit, whatever their language."""
    phones = {unit for lexicon in lexicons for unit in lexicon.units()}
    return (SILENCE, NOISE, *sorted(phones - {SILENCE, NOISE}))


def words_of(keys: Iterable[str], lexicon: Lexicon) -> tuple[Word, ...]:
    """Spoken noise stands in for a word that the lexicon lacks."""
    return tuple(lexicon.words.get(key) or Word(key, _SPOKEN_NOISE) for key in keys)


def transcribed(
    utterances: Sequence[Utterance], lexicon: Lexicon, lexicon_path: PathLike | None, language: int
) -> tuple[list[Item], Counter[str]]:
    """The utterances with their words, and the words that spoken noise had to stand in for."""
    transcripts = [lexicon.tokenize(utterance.text or "") for utterance in utterances]
    spoken = ([key for key in keys if not is_noise(key)] for keys in transcripts)
    missing = check_coverage(lexicon, spoken, None if lexicon_path is None else Path(lexicon_path))
    return [
        Item(utterance, language, words_of(keys, lexicon))
        for utterance, keys in zip(utterances, transcripts, strict=True)
    ], missing


def warn_of_changes(texts: Iterable[str], writing: WritingSystem) -> None:
    """Count what the writing system drops, merges or takes for a remark."""
    tally = Tally.of(texts, writing)
    for message in [*tally.changes(), *tally.doubts()]:
        logging.getLogger(__name__).warning("%s", message)


def warn_of_remarks(texts: Iterable[str], writing: WritingSystem) -> None:
    """Several words that are taken for noise would shift the times around them."""
    remarks = Counter(
        text[each.start : each.end]
        for text in texts
        for each in writing.remarks(text)
        if each.kind == REMARK and " " in each.content and each not in marks_of(text)
    )
    if remarks:
        logging.getLogger(__name__).warning(
            '%d stretches in brackets, such as "%s", are taken for remarks. If they were said, pass --brackets speech.',
            *(remarks.total(), next(iter(remarks))),
        )
