"""The phonetic classes that decision trees ask about. Models store these names: never change what one means."""

from functools import cache

from pyasr._phones.sounds import Sound, nucleus, parts, phases
from pyasr._phones.units import NOISE, SILENCE

# A class is a union ("|") of conjunctions of the traits that `_traits` gives.
_SINGLE_TRAITS = (
    "silence noise vowel consonant syllabic sonorant obstruent continuant voiced voiceless plosive affricate fricative "
    "nasal approximant lateral rhotic trill tap glide sibilant labial bilabial labiodental coronal dental alveolar "
    "postalveolar retroflex palatal dorsal velar uvular pharyngeal glottal rounded long aspirated glottalized fortis "
    "palatalized velarized nasalized"
)
_COMBINED = {
    "pause": "silence | noise",
    "pause-or-plosive": "silence | noise | plosive",
    "pause-or-voiceless": "silence | noise | voiceless",
    "pause-or-glottal": "silence | noise | glottal",
    "stop": "plosive | affricate | nasal",
    "plosive-or-affricate": "plosive | affricate",
    "fricative-or-affricate": "fricative | affricate",
    "liquid": "lateral sonorant | rhotic consonant",
    "sonorant-consonant": "sonorant consonant",
    "vowel-or-glide": "vowel | glide",
    "nasal-or-nasalized": "nasal | nasalized",
    "nasal-or-lateral": "nasal | lateral",
    "voiced-consonant": "voiced consonant",
    "voiced-obstruent": "voiced obstruent",
    "voiced-plosive": "voiced plosive",
    "voiceless-plosive": "voiceless plosive",
    "voiced-fricative": "voiced fricative",
    "voiceless-fricative": "voiceless fricative",
    "voiced-sibilant": "voiced sibilant",
    "voiceless-sibilant": "voiceless sibilant",
    "hissing-sibilant": "sibilant alveolar | sibilant dental",
    "hushing-sibilant": "sibilant postalveolar | sibilant retroflex",
    "weak-fricative": "fricative non-sibilant",
    "labial-plosive": "labial plosive",
    "coronal-plosive": "coronal plosive",
    "dorsal-plosive": "dorsal plosive",
    "labial-fricative": "labial fricative",
    "back-fricative": "fricative velar | fricative uvular | fricative pharyngeal | fricative glottal",
    "labial-nasal": "labial nasal",
    "coronal-nasal": "coronal nasal",
    "dorsal-nasal": "dorsal nasal",
    "coronal-obstruent": "coronal obstruent",
    "coronal-sonorant": "coronal sonorant",
    "dental-or-alveolar": "dental | alveolar",
    "velar-or-uvular": "velar | uvular",
    "guttural": "uvular | pharyngeal | glottal",
    "labial-or-velar": "labial | velar",
    "retroflex-or-rhotic": "retroflex | rhotic",
    "palatal-or-palatalized": "palatal | palatalized",
    "palatal-or-postalveolar": "palatal | palatalized | postalveolar",
    "palatal-or-high-front": "palatal | palatalized | high front",
    "palatal-or-front": "palatal | palatalized | front",
    "labial-or-rounded": "labial | rounded",
    "velar-or-back": "velar | uvular | velarized | back",
    "guttural-or-low": "uvular | pharyngeal | glottal | low",
    "front-vowel": "vowel front",
    "central-vowel": "vowel central",
    "back-vowel": "vowel back",
    "non-front-vowel": "vowel central | vowel back",
    "high-vowel": "vowel high",
    "mid-vowel": "vowel close-mid | vowel open-mid",
    "low-vowel": "vowel low",
    "upper-vowel": "vowel high | vowel close-mid",
    "lower-vowel": "vowel low | vowel open-mid",
    "rounded-vowel": "vowel rounded",
    "unrounded-vowel": "vowel unrounded",
    "front-rounded-vowel": "vowel front rounded",
    "back-rounded-vowel": "vowel back rounded",
    "long-vowel": "vowel long",
    "lax-vowel": "vowel lax",
    "i-like": "high front unrounded",
    "e-like": "close-mid front unrounded | open-mid front unrounded",
    "a-like": "low unrounded",
    "o-like": "close-mid back rounded | open-mid back rounded | low back rounded",
    "u-like": "high back rounded",
    "schwa-like": "central close-mid | central open-mid",
    "diphthong": "diphthong",
}
# A whole vowel, diphthongs above all, is also classed by where it starts and where it ends.
_EDGE_TRAITS = ("front", "back", "high", "low", "rounded")

_DEFINITIONS = {
    name: [frozenset(conjunction.split()) for conjunction in definition.split("|")]
    for name, definition in (
        {trait: trait for trait in _SINGLE_TRAITS.split()}
        | _COMBINED
        | {f"{trait}-{edge}": f"{trait}-{edge}" for edge in ("onset", "offset") for trait in _EDGE_TRAITS}
    ).items()
}
CLASS_NAMES = tuple(_DEFINITIONS)


def _vowel_traits(openness: float, backness: float) -> set[str]:
    height = "high" if openness < 1.5 else "close-mid" if openness < 3.5 else "open-mid" if openness < 4.5 else "low"
    return {height, "front" if backness < 1.3 else "central" if backness < 2.7 else "back"}


def _traits(sound: Sound) -> set[str]:
    plus, marks, place = sound.features, sound.marks, sound.place
    vowel = sound.manner == "vowel"
    sonorant = "son" in plus and place != "glottal"
    holds = {
        "consonant": not vowel,
        "syllabic": "syl" in plus,
        "sonorant" if sonorant else "obstruent": True,
        "voiced" if "voi" in plus else "voiceless": True,
        "rounded" if sound.rounded else "unrounded": True,
        "sibilant" if sound.sibilant else "non-sibilant": True,
        "continuant": "cont" in plus,
        "plosive": sound.manner in ("implosive", "click"),
        "lateral": "lat" in plus,
        "rhotic": sound.rhotic,
        "glide": sound.position is not None and "syl" not in plus,
        "labial": place in ("bilabial", "labiodental") or sound.letter in "wɥʍ",
        "coronal": place in ("dental", "alveolar", "postalveolar", "retroflex", "alveolopalatal"),
        "dorsal": place in ("palatal", "velar", "uvular"),
        "postalveolar": place == "alveolopalatal",
        "palatal": place == "alveolopalatal",
        "pharyngeal": "pharyngealized" in marks,
        "long": "long" in plus,
        "aspirated": "sg" in plus,
        "glottalized": "cg" in plus,
        "fortis": "fortis" in marks,
        "palatalized": bool(marks & {"palatalized", "labiopalatalized"}),
        "velarized": bool(marks & {"velarized", "dark", "pharyngealized"}),
        "nasalized": "nas" in plus and sound.manner != "nasal",
        "lax": sound.letter in "ɪʏʊəɛœɔɜɐʌ" and "long" not in plus,
    }
    traits = {sound.manner, place} | {trait for trait, true in holds.items() if true}
    return traits | _vowel_traits(*sound.position) if sound.position else traits


def _whole_traits(sounds: tuple[Sound, ...]) -> set[str]:
    traits = _traits(nucleus(sounds))
    for sound in sounds:
        traits |= _traits(sound) & {"long", "nasalized", "rhotic", "aspirated", "palatalized"}
    if "vowel" in traits:
        if sum(sound.position is not None for sound in sounds) > 1:
            traits.add("diphthong")
            traits.discard("lax")
        for edge, sound in (("onset", sounds[0]), ("offset", sounds[-1])):
            traits |= {f"{trait}-{edge}" for trait in _traits(sound)}
    return traits


@cache
def classes_of(unit: str, side: str) -> frozenset[str]:
    """The classes of a unit's "first" part (for a right neighbour), its "last" (a left one), or the "whole"."""
    if side not in ("first", "last", "whole"):
        raise ValueError(f'side must be "first", "last" or "whole", not {side!r}')
    if not parts(unit):
        traits = {SILENCE: {"silence"}, NOISE: {"noise"}}.get(unit, set())
    elif side == "whole":
        traits = _whole_traits(phases(unit))
    else:
        traits = _traits(parts(unit)[0 if side == "first" else -1])
    return frozenset(name for name, unions in _DEFINITIONS.items() if any(needed <= traits for needed in unions))
