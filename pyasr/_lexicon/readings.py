"""What letters, and runs of them, are apt to spell in one orthography or another."""

from collections import Counter
from collections.abc import Mapping
from functools import cache

from pyasr._lexicon.letters import base_and_accents, is_latin
from pyasr._lexicon.modifiers import ATTACHED, SIGN_SOUNDS
from pyasr._lexicon.orthography import END, Rules, rule_key
from pyasr._lexicon.spelling import Phones, composed, letters_of, plain_sound, usual_sound
from pyasr._phones import NOISE, is_ipa, unit
from pyasr._phones.chart import VOWELS
from pyasr._writing import WritingSystem

_ONLY_IN_IPA = frozenset("ːʰʲʃʒɡɐɑʌɯɤɪʊɾʁɹɕʑχɸβɦˈ˥˦˧˨˩")  # and in hardly any practical spelling
_FEWEST_IPA_LETTERS = 4
LEAST_COUNT = 4  # of a run of letters in the text, for a rule of its own

# A run's first reading holds until speech says otherwise. "+" joins phones, and "*" is the letters one by one.
# Other scripts are looked up by their romanization.
_READINGS = {
    "a": "ɑ ə æ", "e": "ɛ ə i ɪ", "i": "ɪ j ɨ aɪ", "o": "ɔ u", "u": "ʊ y w ʌ ɯ", "y": "i j y ɨ", "ä": "æ e ə",
    "b": "p v", "c": "k ts tʃ s dʒ ʃ", "d": "t ð", "g": "k x ɣ dʒ ʒ ŋ", "h": "x ∅", "j": "dʒ ʒ x h", "l": "w ɾ",
    "n": "ŋ", "q": "k ʔ tʃ", "r": "ɾ ʁ ɹ ɐ", "s": "z ʃ", "v": "f b w ə", "w": "v u", "x": "k+s ʃ x s",
    "z": "ts s θ dz ʒ", "ß": "s", "ç": "s tʃ", "'": "ʔ",
    "ch": "tʃ x ʃ k ç", "sh": "ʃ *", "zh": "ʒ dʒ *", "kh": "x kʰ k", "gh": "ɣ ɡ", "ph": "f pʰ p", "th": "tʰ θ ð t",
    "hk": "* kʰ", "hp": "* pʰ", "ht": "* tʰ", "hs": "* s",
    "dh": "* ð d", "lh": "* ʎ", "nh": "* ɲ", "sch": "ʃ s+k s+x", "tsch": "tʃ", "tch": "tʃ", "ck": "k ts+k",
    "ng": "ŋ ŋ+ɡ n+dʒ", "ny": "* ɲ", "nj": "* ɲ", "gn": "* ɲ", "ly": "* ʎ j", "lj": "* ʎ", "gy": "* ɟ dʒ",
    "ty": "* c tʃ", "ts": "ts *", "tz": "ts", "tx": "tʃ", "dz": "dz *", "dj": "* dʒ", "tj": "* tʃ", "sj": "* ʃ",
    "sy": "* ʃ", "dt": "t", "cs": "* tʃ", "cz": "tʃ", "sz": "ʃ s *", "zs": "* ʒ", "rz": "* ʒ r+ts", "ll": "ʎ j ʒ",
    "qu": "k k+w k+v", "gu": "* ɡ ɡ+w", "ai": "* aɪ ɛ e", "ay": "* aɪ eɪ", "au": "* aʊ o", "ei": "* aɪ eɪ i",
    "eu": "* ɔɪ ø ɯ", "äu": "* ɔɪ", "ie": "* iː j+e", "ij": "* ɛɪ", "oe": "* u ø", "oi": "* ɔɪ w+a i",
    "ou": "* u aʊ oʊ", "ea": "* iː ɛ", "ee": "iː", "oo": "uː", "eau": "o *", "er$": "* ɐ", "e$": "* ə ɛ i ∅",
}  # fmt: skip


def common_rules(writing: WritingSystem) -> Rules:
    """For a language of which nothing is known but its letters."""
    if looks_like_ipa(writing):
        return {
            rule_key(letter): phones
            for letter in writing.letters
            for phones in _as_ipa(letter)
            if letter not in ATTACHED
        }
    runs = (letters for letters in _READINGS if len(letters) > 1 and letters not in ("ll", "ee", "oo"))
    return {
        rule_key(letters): _listed(letters, _one_by_one(letters, writing))[0] for letters in runs if END not in letters
    }


def possible_readings(counts: Mapping[str, int], writing: WritingSystem) -> dict[str, list[Phones]]:
    """For each letter of these words and each frequent run that may be one sound, with the likeliest reading first."""
    runs: Counter[str] = Counter()
    for word, count in counts.items():
        letters = letters_of(word)
        for first in range(len(letters)):
            runs[letters[first]] += LEAST_COUNT
            for end in range(first + 1, min(first + 4, len(letters)) + 1):
                run = "".join(letters[first:end])
                runs[run] += count
                runs[run + END] += count * (end == len(letters))
    found = {rule_key(run): _readings(run, writing) for run, count in sorted(runs.items()) if count >= LEAST_COUNT}
    if looks_like_ipa(writing):
        found = {key: _as_ipa(key) + readings for key, readings in found.items() if len(letters_of(key)) == 1}
    return {key: list(dict.fromkeys(readings)) for key, readings in found.items() if readings}


def looks_like_ipa(writing: WritingSystem) -> bool:
    return len(_ONLY_IN_IPA.intersection(writing.letters + writing.tones)) >= _FEWEST_IPA_LETTERS


def _as_ipa(letter: str) -> list[Phones]:
    return [(unit(letter),)] if letter[0].isalpha() and is_ipa(letter) and unit(letter) else []


def _readings(run: str, writing: WritingSystem) -> list[Phones]:
    letters, plain = letters_of(run.removesuffix(END)), _one_by_one(run, writing)
    if run in SIGN_SOUNDS and run[0] in writing.signs:
        return [plain_sound(run, writing)]
    if NOISE in plain or not letters:
        return []
    latin = run if is_latin(run[0]) or not plain else _latin_by_sound().get(plain, "") * (not run.endswith(END))
    listed = _listed(latin, plain)
    if (
        len(letters) == 1
        and is_latin(run[0])
        and not listed
        and plain == plain_sound(base := base_and_accents(run)[0], writing)
    ):
        return [plain, *_listed(base, plain)] * (not run.endswith(END))
    if run.endswith(END):
        return listed
    if len(letters) == 1:
        return [plain, *listed] if len(latin) == 1 else [plain]
    if len(letters) == len(plain) == 2:
        long = (unit(plain[0] * 2),)
        if letters[0] == letters[1] and run.isalpha():
            return [long if plain[0][0] in VOWELS else plain[:1], *listed, plain]
        if plain[0][0] in VOWELS and letters[1] == "h":
            return [plain, long]
    if (
        not is_latin(run[0])
        and len(letters) == 2
        and writing.signs.isdisjoint(run)
        and composed(run) == run
        and plain_sound(run, writing) != plain
    ):
        return [plain_sound(run, writing), plain]  # romanization knows them as a pair, like Greek ου
    return listed if is_latin(run[0]) else []


def _one_by_one(run: str, writing: WritingSystem) -> Phones:
    return tuple(phone for letter in letters_of(run.removesuffix(END)) for phone in plain_sound(letter, writing))


def _listed(letters: str, plain: Phones) -> list[Phones]:
    special = {"*": plain, "∅": ()}
    return [special.get(each, tuple(map(unit, each.split("+")))) for each in _READINGS.get(letters, "").split()]


@cache
def _latin_by_sound() -> dict[Phones, str]:
    """Romanization has already chosen among the readings of the other consonants."""
    return {usual_sound(letter): letter for letter in "aeioubdglrs"}
