"""Mandarin and Cantonese in IPA with tone letters, a character at a time."""

import re
from collections.abc import Callable
from typing import Any

from commonvoice_sounds import Phones, Reading, rules, with_tone
from pyasr.recipes import espeak_reader

_PINYIN = rules(
    """b=p p=pʰ m=m f=f d=t t=tʰ n=n l=l g=k k=kʰ h=x j=tɕ q=tɕʰ x=ɕ zh=ʈʂ ch=ʈʂʰ sh=ʂ r=ʐ z=ts c=tsʰ s=s"""
)
_PINYIN_RHYMES = rules(
    """a=a o=w,o e=ɤ i=i u=u v=y ê=ɛ er=ɚ ai=a,j ei=e,j ao=a,w ou=o,w an=a,n en=ə,n ang=a,ŋ eng=ə,ŋ ong=ʊ,ŋ ia=j,a
    ie=j,e iao=j,a,w iou=j,o,w ian=j,ɛ,n in=i,n iang=j,a,ŋ ing=i,ŋ iong=j,ʊ,ŋ ua=w,a uo=w,o uai=w,a,j uei=w,e,j
    uan=w,a,n uen=w,ə,n uang=w,a,ŋ ueng=w,ə,ŋ ve=ɥ,e van=ɥ,ɛ,n vn=y,n"""
)
_BEFORE_BUZZED_I = ("z", "c", "s", "zh", "ch", "sh", "r")
_MANDARIN_TONES = {"1": "˥", "2": "˧˥", "3": "˨˩˦", "4": "˥˩"}

_JYUTPING = rules("b=p p=pʰ m=m f=f d=t t=tʰ n=n l=l g=k k=kʰ ng=ŋ h=h gw=kʷ kw=kʷʰ w=w z=ts c=tsʰ s=s j=j")
_JYUTPING_VOWELS = rules("aa=aː a=ɐ e=ɛ i=i o=ɔ u=u oe=œ eo=ɵ yu=y m=m̩ ng=ŋ̍")
_JYUTPING_RHYMES = rules("ei=e,j ou=o,w ing=ɪ,ŋ ik=ɪ,k ung=ʊ,ŋ uk=ʊ,k eoi=ɵ,ɥ")
_JYUTPING_CODAS = rules("i=j u=w m=m n=n ng=ŋ p=p t=t k=k")
_JYUTPING_SYLLABLE = re.compile("({})?({})({})?".format(*map("|".join, (_JYUTPING, _JYUTPING_VOWELS, _JYUTPING_CODAS))))
_CANTONESE_TONES = {"1": "˥", "2": "˧˥", "3": "˧", "4": "˨˩", "5": "˩˧", "6": "˨"}


def mandarin(text: str) -> Reading:
    """By pypinyin, since espeak-ng's IPA does not tell the first tone from the fourth."""
    from pypinyin import Style, lazy_pinyin

    characters = text.replace(" ", "")
    parts = (lazy_pinyin(characters, style, errors=_blanks) for style in (Style.INITIALS, Style.FINALS_TONE3))
    return list(zip(characters, map(_from_pinyin, *parts), strict=True))


def _blanks(unknown: str) -> Any:
    """pypinyin takes a list as a reading for each character, though its annotation does not say so."""
    return [""] * len(unknown)


def _from_pinyin(initial: str, final: str) -> Phones:
    name = final.rstrip("1234")
    rhyme = ("ɨ",) if name == "i" and initial in _BEFORE_BUZZED_I else _PINYIN_RHYMES.get(name)
    return with_tone(_PINYIN.get(initial, ()) + rhyme, _MANDARIN_TONES.get(final[-1], "")) if rhyme else ()


def cantonese() -> Callable[[str], Reading]:
    read = espeak_reader("yue")
    return lambda text: [(each, _from_jyutping("".join(read(each)))) for each in text.replace(" ", "")]


def _from_jyutping(reading: str) -> Phones:
    """What espeak-ng gives as Cantonese IPA is Jyutping, with the tone after the vowel and ɜ for 3."""
    reading = reading.translate(str.maketrans({"ɜ": "3", "ɡ": "g", "ŋ": "ng"}))
    tones, syllable = re.findall("[1-6]", reading), _JYUTPING_SYLLABLE.fullmatch(re.sub("[1-6]", "", reading))
    if len(tones) != 1 or not syllable:
        return ()
    onset, vowel, coda = syllable.groups("")
    rhyme = _JYUTPING_RHYMES.get(vowel + coda) or _JYUTPING_VOWELS[vowel] + _JYUTPING_CODAS.get(coda, ())
    return with_tone(_JYUTPING.get(onset, ()) + rhyme, _CANTONESE_TONES[tones[0]])
