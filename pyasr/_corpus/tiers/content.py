"""What a tier's text says about it."""

import re
import unicodedata
from itertools import pairwise
from statistics import median

from pyasr._corpus.tiers.names import Role, is_phonetic, named_role
from pyasr._corpus.tiers.tier import Tier
from pyasr._corpus.tiers.words import holds_words

_LONGEST_PHONE = 0.15  # seconds, of the median
_TONED = re.compile(r"(?:[^\d\s._]+[0-5]{1,3})+[^\d\s._]*")
_GLOSS = re.compile(r"(?<![^\W_])[123](?:SG|PL|DU|sg|pl|du)|[a-z][-.=:][A-Z]{2,}|[A-Z]{2}[-.=:][a-z]")
_REMARK = re.compile(r"\[[^\[\]<]*\]|\(\([^()]*\)\)|\([^()]*\)|<[^<>]*>|\{[^{}]*\}")
_FILE_NAME = re.compile(r"\.(?:wav|mp[34]|flac)$", re.IGNORECASE)
_ONE_SOUND = re.compile(r"[^\W\d\u0900-\U0010ffff][\u02b0-\u036f:]*")
_IPA = re.compile(r"[\u0250-\u02b8\u02c8\u02d0\u02e5-\u02e9ŋ]|[^\W\d_][1-5]{2}|[¹²³⁴⁵]")
# The commonest words of the usual languages of translation, but for those that any language might have.
_FUNCTION_WORDS = [
    frozenset(words.split())
    for words in (
        "the and of to is was were are he she it they we you that this with for had has have not his her there then",
        "el los las que del por con una es está pero para cuando muy se su en de la",
        "le les des est et une que qui dans pour pas il elle nous vous avec sur du de la",
        "os não uma que com para ele ela está foi do em um de",
        "der die das und ist ein eine nicht ich er sie wir mit zu den dem war auf",
        "и в не на что он она они это как с по был была мы",
        "yang dan itu ini tidak dengan untuk dari saya mereka akan sudah",
    )
]


def role_of(tier: Tier) -> Role:
    if tier.is_speech is not None:
        return Role.TRANSCRIPTION if tier.is_speech else Role.NEVER
    role, texts = named_role(tier), tier.texts
    if role == Role.NEVER or not texts:
        return role
    are_single = not any(" " in text for text in texts)
    seconds = median(span.end - span.start for span in tier.spans)
    if role != Role.WORDS and are_single and len(texts) > 5 and seconds < _LONGEST_PHONE:
        return Role.NEVER
    if _share(_FILE_NAME, texts) > 0.5:
        return Role.NEVER
    if holds_words(tier) and not _are_codes(texts):
        return max(role, Role.WORDS)
    if role != Role.TRANSCRIPTION and (_are_codes(texts) or _share(_GLOSS, texts) > 0.5):
        return Role.NEVER
    if role == Role.WORDS:  # by its name only
        role = Role.UNKNOWN
    is_repetitive = are_single and len(set(texts)) <= len(texts) / 5
    are_remarks = not is_phonetic(tier) and all(map(_REMARK.fullmatch, texts))
    are_sounds = seconds < 2 * _LONGEST_PHONE and all(map(_ONE_SOUND.fullmatch, texts))
    if role == Role.UNKNOWN and (is_repetitive or are_remarks or are_sounds):
        return Role.DOUBTFUL
    if _are_numbers(texts) or _are_morphemes(texts):
        return Role.DOUBTFUL
    return role


def has_words(tier: Tier) -> bool:
    """Those who only mark who speaks when write a 0 or a dash in each segment."""
    return bool(tier.is_speech and tier.texts) or any(re.search(r"[^\W0_]", text) for text in tier.texts)


def size(tier: Tier) -> int:
    """In bytes, which are about as many in any script."""
    return sum(len(text.encode(errors="replace")) for text in tier.texts)


def better_rendering(first: Tier, second: Tier) -> Tier | None:
    """Of two tiers about the same speech, the one that transcribes it. None if their text does not tell."""
    ours, theirs = _letter_pairs(first), _letter_pairs(second)
    if sum(len(a & b) for a, b in zip(ours, theirs, strict=False)) > 0.4 * sum(map(len, ours[: len(theirs)])):
        return second if is_phonetic(first) and not is_phonetic(second) else first  # two spellings
    for sign in (is_phonetic, lambda tier: _share(_IPA, tier.texts) > 0.3):
        if sign(first) != sign(second):
            return first if sign(first) else second
    return first if seems_translated(second, first) else second if seems_translated(first, second) else None


def seems_translated(tier: Tier, source: Tier) -> bool:
    """Whether it is in a usual language of translation, and the source is not."""
    return _familiarity(tier) >= 0.2 and _familiarity(source) < 0.1 and len(_words(source)) >= 5


def _share(pattern: re.Pattern[str], texts: list[str]) -> float:
    return sum(bool(pattern.search(text)) for text in texts) / max(len(texts), 1)


def _are_codes(texts: list[str]) -> bool:
    return len(set(texts)) <= len(texts) / 2 and all(len(text) <= 3 and text.isupper() for text in texts)


def _are_numbers(texts: list[str]) -> bool:
    """Such as 12 and story.012, and not ma55, unless ma54 comes before it."""
    numbered = [text for text in texts if " " not in text and re.search(r"\d\d|^\W*\d+\W*$", text)]
    if len(numbered) <= len(texts) / 2:
        return False
    if not all(_TONED.fullmatch(text[:100]) for text in numbered):
        return sum(not _TONED.fullmatch(text[:100]) for text in numbered) > len(numbered) / 4
    steps = [(a[:-1] == b[:-1], ord(b[-1]) - ord(a[-1])) for a, b in pairwise(numbered)]
    return steps.count((True, 1)) > len(steps) / 2


def _are_morphemes(texts: list[str]) -> bool:
    words = [word for text in texts for word in text.split() if len(word) > 1]
    return sum(word[0] in "-=" or word[-1] in "-=" for word in words) > len(words) / 4


def _words(tier: Tier) -> list[str]:
    return re.findall(r"\w+", " ".join(tier.texts[:500]).lower())


def _familiarity(tier: Tier) -> float:
    """The share of its words that are function words of one usual language, if they are several."""
    words = _words(tier)
    shares = [sum(map(own.__contains__, words)) / len(words) for own in _FUNCTION_WORDS if len(own & set(words)) > 1]
    return max(shares, default=0.0)


def _letter_pairs(tier: Tier) -> list[set[tuple[str, str]]]:
    """Of the beginning of each of the first texts: long texts in any two languages share most pairs."""
    plain = (unicodedata.normalize("NFD", text[:40].lower()) for text in tier.texts[:50])
    return [set(pairwise(filter(str.isalpha, text))) for text in plain]
