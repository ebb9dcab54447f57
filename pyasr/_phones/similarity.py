"""How unlike two units sound. About 1 separates neighbouring phonemes, such as e and ɛ or p and b."""

import math
from functools import cache

from pyasr._phones.sounds import Sound, nucleus, parts, phases

UNRELATED = 8.0  # between units of which one has no features; no two speech sounds are so far apart

# From the lips to the glottis, and how far the tongue's body is raised to the palate.
_PLACES = {
    "bilabial": (0.0, 0.0), "labiodental": (0.3, 0.0), "dental": (1.2, 0.0), "alveolar": (1.4, 0.0),
    "postalveolar": (2.0, 0.15), "retroflex": (1.95, -0.3), "alveolopalatal": (2.15, 0.5), "palatal": (2.6, 0.7),
    "velar": (3.5, 0.1), "uvular": (3.9, -0.1), "pharyngeal": (4.4, -0.1), "glottal": (4.8, 0.0),
}  # fmt: skip
_FARTHEST_PLACE = 1.6
_OTHER_MANNER = 2.0
_MANNER_COSTS = {
    frozenset(pair.split()): cost
    for pair, cost in {
        "plosive implosive": 0.4, "plosive click": 0.9, "plosive affricate": 0.8, "affricate fricative": 0.8,
        "affricate click": 1.0, "plosive fricative": 1.4, "plosive tap": 1.1, "plosive nasal": 1.6,
        "implosive nasal": 1.4, "trill tap": 0.3, "tap approximant": 0.7, "trill approximant": 0.8,
        "fricative approximant": 0.7, "fricative trill": 0.8, "fricative tap": 1.2, "nasal approximant": 1.4,
        "nasal tap": 1.5, "plosive trill": 1.4, "plosive approximant": 1.7,
    }.items()
}  # fmt: skip
_OTHER_MARK = 0.1
_MARK_COSTS = {
    "long": 0.25, "aspirated": 0.35, "nasalized": 0.7, "rhotacized": 0.5, "palatalized": 0.1, "labialized": 0.3,
    "labiopalatalized": 0.4, "ejective": 0.3, "glottalized": 0.25, "pharyngealized": 0.3, "velarized": 0.25,
    "dark": 0.25, "fortis": 0.15, "breathy": 0.2, "creaky": 0.2, "syllabic": 0.3, "non-syllabic": 0.3,
}  # fmt: skip


def _formant_space(sound: Sound) -> tuple[float, float, float]:
    """Roughly F1, F2 and F3: front vowels move back as they open, and rounding lowers F2 as backing does."""
    assert sound.position is not None
    openness, backness = sound.position
    front_edge = openness / 4
    return (
        0.42 * openness,
        0.55 * (front_edge + backness * (4 - front_edge) / 4 + 0.9 * sound.rounded),
        0.5 * sound.rounded,
    )


def _place(sound: Sound) -> tuple[float, float]:
    depth, height = _PLACES[sound.place]
    if "palatalized" not in sound.marks:
        return depth, height
    pull = 0.0 if sound.place in ("bilabial", "labiodental") else 0.5
    return depth + pull * (_PLACES["palatal"][0] - depth), max(height, 0.45)


def _between_consonants(a: Sound, b: Sound) -> float:
    place = min(math.dist(_place(a), _place(b)), _FARTHEST_PLACE)
    for glide, other in ((a, b), (b, a)):
        if glide.position and glide.rounded and other.place in ("bilabial", "labiodental"):
            place = 0.5
    manner = 0.0 if a.manner == b.manner else _MANNER_COSTS.get(frozenset((a.manner, b.manner)), _OTHER_MANNER)
    cost = place + manner + 0.8 * (a.sibilant != b.sibilant) + 0.9 * (("lat" in a.features) != ("lat" in b.features))
    if a.rhotic and b.rhotic:  # languages and speakers swap one r for another
        return min(cost, 0.6 + 0.25 * cost)
    return cost + 0.3 * (a.rhotic != b.rhotic) + 0.3 * ((a.position is None) != (b.position is None))


def _vowel_to_consonant(vowel: Sound, consonant: Sound) -> float:
    if vowel.rhotic and consonant.rhotic and consonant.manner == "approximant":
        return 0.6
    base = 1.5 if consonant.manner == "approximant" else 2.2 if "son" in consonant.features else 3.2
    return base + 0.3 * math.dist(_formant_space(vowel), _formant_space(parts("ə")[0]))


@cache
def _between(a: Sound, b: Sound) -> float:
    vowels = (a.manner == "vowel") + (b.manner == "vowel")
    if a.position and b.position:
        cost = math.dist(_formant_space(a), _formant_space(b)) + 0.7 * (("syl" in a.features) != ("syl" in b.features))
    elif vowels:
        cost = _vowel_to_consonant(a, b) if a.manner == "vowel" else _vowel_to_consonant(b, a)
    else:
        cost = _between_consonants(a, b)
    if ("voi" in a.features) != ("voi" in b.features):
        cost += 0.5 if "son" in a.features & b.features else 0.9
    return cost + math.fsum(_MARK_COSTS.get(mark, _OTHER_MARK) for mark in a.marks ^ b.marks)


@cache
def distance(a: str, b: str) -> float:
    """Symmetric, and zero only from a unit to itself."""
    if a == b:
        return 0.0
    one, other = phases(a), phases(b)
    if not one or not other:
        return UNRELATED
    endings = [_between(x, y) for x in one[1:] or one for y in other[1:] or other]
    ending = _between(one[-1], other[-1]) if len(one) == len(other) else math.fsum(endings) / len(endings)
    cost = 0.35 * _between(nucleus(one), nucleus(other)) + 0.3 * _between(one[0], other[0]) + 0.35 * ending
    if len(one) != len(other):  # a diphthong lasts as a long vowel does
        lengthened = "long" in min(one, other, key=len)[-1].marks
        cost += 0.4 * abs(len(one) - len(other)) - 0.3 * lengthened
    return min(max(cost, 0.05), UNRELATED - 1)
