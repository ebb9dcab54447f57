"""What a tier's name and type say about it."""

import re
import unicodedata
from enum import IntEnum

from pyasr._corpus.tiers.tier import Tier


class Role(IntEnum):
    """The lower, the better to read."""

    TRANSCRIPTION = 0
    UNKNOWN = 1  # such as a speaker's name
    WORDS = 2
    DOUBTFUL = 3  # read only for want of a better one
    NEVER = 4


_NEVER = re.compile(
    r"transla\w*|tradu\w*|[uü]bersetz\w*|перевод|terjemahan|free|ft\w?|tr?l|lit|glos\w*|gls?|g[en]|morph\w*|mb|ps|"
    r"meanings?|significado|bedeutung|значение|[ux]?pos|msa|lemma\w*|notes?|nt|notas?|comm?ent\w*|kommentar\w*|"
    r"remarks?|ref|reference|segnum|title|markers?|topics?|codes?|coding|addressee|xds|vcm|mwu|gestures?|gaze|"
    r"phones?|phonemes?|mau|syllables?|tones?|events?|noises?|ruidos?|bruits?|ger[aä]usche?|"
    r"confidences?|mismatch\w*|runners|pyasr"
)
_WORDS = re.compile(r"words?|wd|tokens?|mots?|palabras?|palavras?|w[oö]rter|wort")
# The usual languages of translations, and the outline of a recording.
_DOUBTFUL = re.compile(
    r"english|eng|ingl[eéê]s|anglais|englisch|spanish|espa[nñ]ol|castellano|french|fran[cç]ais|portugu[eê]se?|german|"
    r"deutsch|russian|indonesian?|malay|chinese|mandarin|hindi|nepali|swahili|arabic|pisin|bislama|"
    r"speakers|scenes?|sections?|episodes?|chapters?|parts"
)
_TRANSCRIPTION = re.compile(
    r"trans[ck]ri\w*|транскрип\w*|tx|txt|text[eo]?|текст|trs|ort|orth\w*|ortogra\w*|utt|utterances?|sentences?|"
    r"phrases?|speech"
)
_PERSON = re.compile(r"interview\w+|entrevistad\w+|enqu[eê]t\w+|investigator|researcher|linguist|consultant|informant")
_PHONETIC = re.compile(r"(ph|f)on[eé][tm]i\w*|ipa|afi")
_ROLES = {
    Role.NEVER: _NEVER,
    Role.WORDS: _WORDS,
    Role.DOUBTFUL: _DOUBTFUL,
    Role.UNKNOWN: _PHONETIC,
    Role.TRANSCRIPTION: _TRANSCRIPTION,
}
# As pyasr names its own: with the speaker, the layer of overlaps, and a number if the name was taken.
_OWN = re.compile(
    r"(?:(.+) - )?(text|words|written|phones|(?:phone )?confidence|mismatches|runners-up|no words)"
    r"(?: \d+)?(?: \(\d+\))?"
)


def named_role(tier: Tier) -> Role:
    """By the words of its name or, where those say nothing, of its type."""
    by_name, by_type = _role_of(_name_words(tier)), _role_of(_words(tier.kind, tier))
    if by_name == Role.TRANSCRIPTION and re.search("morph|gloss", tier.kind.lower()):
        return Role.DOUBTFUL
    if by_name is not None:
        return by_name
    # Translations are of the type "text" too.
    return Role.UNKNOWN if by_type is None or by_type == Role.TRANSCRIPTION else by_type


def is_phonetic(tier: Tier) -> bool:
    return any(map(_PHONETIC.fullmatch, _name_words(tier)))


def is_person(tier: Tier) -> bool:
    return any(map(_PERSON.fullmatch, _name_words(tier)))


def has_vague_name(tier: Tier) -> bool:
    """Such as a translation may have too."""
    return any(word.startswith(("sentence", "phrase")) for word in _name_words(tier))


def own_kind(tier: Tier) -> str:
    """Such as "words", if it is named like a tier of pyasr's output."""
    return found[2] if (found := _OWN.fullmatch(tier.name)) else ""


def named_speaker(tier: Tier) -> str:
    """Empty if the tier does not say."""
    marked = _OWN.fullmatch(tier.name) or re.fullmatch(r".+@(.+)", tier.name)
    return tier.participant or (marked and marked[1]) or ""


def _name_words(tier: Tier) -> list[str]:
    name, at, _ = tier.name.partition("@")
    return _words(own_kind(tier) or (name.lower() if at and name.isupper() else name), tier)


def _words(name: str, tier: Tier) -> list[str]:
    """Capitals such as GE are initials."""
    parts = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name)))
    return [part.lower() for part in parts if part != tier.participant and not (part.isupper() and len(part) < 3)]


def _role_of(words: list[str]) -> Role | None:
    return next((role for role, pattern in _ROLES.items() if any(map(pattern.fullmatch, words))), None)
