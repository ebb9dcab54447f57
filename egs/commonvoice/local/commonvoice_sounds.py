"""What the readers of scripts share: tables of sounds, and a tone on a syllable's vowel."""

import re

Phones = tuple[str, ...]
Reading = list[tuple[str, Phones]]  # a sentence's words; one that cannot be read has no phones

_SYLLABIC = re.compile("[aeiouyæøœɐɑɒɔəɘɚɛɜɤɨɪɯɵʉʊʌ\u0329\u030d]")  # a vowel, or the mark of a syllabic consonant


def rules(text: str) -> dict[str, Phones]:
    """From such as "x=k,s h=", in which h is silent."""
    pairs = (each.partition("=") for each in text.split())
    return {letters: tuple(filter(None, phones.split(","))) for letters, _, phones in pairs}


def with_tone(syllable: Phones, tone: str) -> Phones:
    place = next((number for number, phone in enumerate(syllable) if _SYLLABIC.search(phone)), len(syllable) - 1)
    return tuple(phone + tone * (number == place) for number, phone in enumerate(syllable))
