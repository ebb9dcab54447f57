"""Pronunciations for the source languages that espeak-ng lacks or reads badly."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from commonvoice_chinese import cantonese, mandarin
from commonvoice_japanese import japanese
from commonvoice_sounds import Phones, Reading, rules, with_tone
from commonvoice_thai import thai
from pyasr.recipes import Clip, espeak_reader, letter_reader, read_lines

Reader = Callable[[str], Reading]  # of words with no case or punctuation

LETTERS = Path(__file__).parents[1] / "conf" / "letters.txt"
_VIETNAMESE_TONES = {"": "˧", "2": "˨˩", "ɜ": "˧˥", "4": "˧˩˧", "5": "˧˩˥", "6": "˧˩"}
_VIETNAMESE_VOWELS = rules("y=ɨ yə=ɨə")
_ASSAMESE_LETTERS = {"\u09af\u09bc": "\u09df", "\u09a1\u09bc": "\u09dc", "\u09a2\u09bc": "\u09dd"}  # that NFC parts
_ASSAMESE_SOUNDS = rules("r.=ɽ")


def letter_rules(locale: str) -> dict[str, Phones]:
    rows = (line.split(maxsplit=1) for _, line in read_lines(LETTERS))
    return rules(" ".join(row[1] for row in rows if row[0] == locale))


def by_letters(locale: str) -> Reader:
    own = letter_rules(locale)
    tones = own.pop("tones", ())
    return _word_by_word(letter_reader(own, tones))


def _word_by_word(pronounce: Callable[[str], Phones]) -> Reader:
    remembered = cache(pronounce)
    return lambda text: [(word, remembered(word)) for word in text.split()]


def _vietnamese() -> Reader:
    read = espeak_reader("vi")

    def pronounce(word: str) -> Phones:
        symbols = read(word)
        tones = re.findall("[ɜ\\d]", "".join(symbols)) or [""]
        if len(tones) > 1:
            return ()
        plain = filter(None, (re.sub("[ɜ\\d]", "", each) for each in symbols))
        phones = tuple(phone for each in plain for phone in _VIETNAMESE_VOWELS.get(each, (each,)))
        return with_tone(phones, _VIETNAMESE_TONES.get(tones[0], _VIETNAMESE_TONES[""]))

    return _word_by_word(pronounce)


def _assamese() -> Reader:
    read = espeak_reader("as")

    def pronounce(word: str) -> Phones:
        for parted, whole in _ASSAMESE_LETTERS.items():
            word = word.replace(parted, whole)
        phones = tuple(phone for each in read(word) for phone in _ASSAMESE_SOUNDS.get(each, (each,)))
        # Where it fails, it says the names of the letters.
        return () if len(phones) > 2 * len(unicodedata.normalize("NFD", word)) else phones

    return _word_by_word(pronounce)


_SCRIPTS: dict[str, Callable[[], Reader]] = {
    "as": _assamese,
    "ja": japanese,
    "th": lambda: thai,
    "vi": _vietnamese,
    "yue": cantonese,
    "zh-CN": lambda: mandarin,
    "zh-HK": cantonese,
    "zh-TW": lambda: mandarin,
}


def own_reader(locale: str) -> Callable[[], Reader] | None:
    """What makes the reader of a locale that is not left to espeak-ng."""
    return _SCRIPTS.get(locale) or (partial(by_letters, locale) if letter_rules(locale) else None)


def readable(clips: Iterable[Clip], read: Reader, lexicon: list[Reading], dropped: dict[str, str]) -> Iterator[Clip]:
    """One by one, cut into the reader's words, which go into `lexicon`. The others are noted in `dropped`."""
    for clip in clips:
        reading = read(" ".join(clip.words))
        if unread := [word for word, phones in reading if not phones]:
            dropped[clip.name] = f'no pronunciation for "{unread[0]}"'
        else:
            lexicon.append(reading)
            yield replace(clip, text=" ".join(word for word, _ in reading))


def write_lexicon(path: Path, readings: Iterable[Reading]) -> None:
    variants = defaultdict(set)
    for reading in readings:
        for word, phones in reading:
            variants[word].add(" ".join(phones))
    lines = (f"{word}\t{each}\n" for word in sorted(variants) for each in sorted(variants[word]))
    path.write_text("".join(lines), "utf-8")
