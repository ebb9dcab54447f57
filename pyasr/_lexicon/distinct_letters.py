"""Two letters are never one unit: if they sound alike, the second gets a number, as in k and k#2."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from pyasr._lexicon.orthography import END, START, Rules, matches
from pyasr._lexicon.spelling import FILLER, Phones, letters_of
from pyasr._phones import NOISE, numbered, unit, unnumbered

_FAINTEST = ("ʔ",)  # for a letter that has no usual sound, such as ъ


def told_apart(rules: Rules, given: Rules) -> Rules:
    """The `given` rules are the user's, and stay. A run such as ck may share the unit of a letter in it."""
    spellings: dict[str, list[str]] = defaultdict(list)
    for key, phones in rules.items():
        if len(phones) == 1 and phones[0] != NOISE and key == key.strip(START + END):
            spellings[phones[0]].append(key)
    taken = {phone for phones in given.values() for phone in phones}
    parted = dict(rules)
    for phone, keys in sorted(spellings.items()):
        units: dict[str, str] = {}  # by letter
        for key in sorted(keys, key=lambda key: (len(letters_of(key)), unit(key) != phone, len(key), key)):
            letters = list(map(_identity, letters_of(key)))
            if not (own := next((units[each] for each in letters if each in units), None)):
                free = (numbered(phone, number) for number in range(1, len(taken) + 2))
                own = units["".join(letters)] = next(each for each in free if each not in taken)
                taken.add(own)
            parted[key] = (own,)
    return parted | dict(given)


def without_homophones(rules: Rules, words: Iterable[str], readings: Mapping[str, Sequence[Phones]]) -> Rules:
    """A silent letter that tells two of the words apart gets a sound, and such a run of letters a unit of its own."""
    rules, longest = dict(rules), max(map(len, rules), default=1)
    spelt = [list(matches(word, rules, longest)) for word in sorted(words)]
    while (key := _merging_key(rules, spelt)) is not None:
        bare = key.strip(START + END)
        own = rules[key] or rules.get(bare) or next(filter(None, readings.get(bare, ())), _FAINTEST)
        if key == bare or own != rules.get(bare):
            taken = {phone for phones in rules.values() for phone in phones}
            free = (numbered(unnumbered(own[0]), number) for number in count(1))
            own = (next(each for each in free if each not in taken), *own[1:])
        rules[key] = own
    return rules


def _merging_key(rules: Rules, spelt: Sequence[Sequence[str]]) -> str | None:
    shared = Counter(phones for key, phones in rules.items() if key == key.strip(START + END))
    first: dict[Phones, Sequence[str]] = {}
    for keys in spelt:
        other = first.setdefault(tuple(phone for key in keys for phone in rules.get(key, (key,))), keys)
        differing = (Counter(keys) - Counter(other)) + (Counter(other) - Counter(keys))
        for key in sorted(
            (key for key in differing if key in rules), key=lambda key: (len(rules[key]), -len(key), key)
        ):
            is_run = len(letters_of(key)) > 1 and key == key.strip(START + END)
            is_letter = any(map(str.isalpha, key))  # and no hyphen
            if (is_letter and not rules[key]) or (is_run and len(rules[key]) == 1 and shared[rules[key]] > 1):
                return key
    return None


def _identity(letter: str) -> str:
    """Greek σ and ς are one letter, and so is a Hangul consonant at either end of its syllable."""
    last = letter.removeprefix(FILLER) or letter
    name = unicodedata.name(last[0], "")
    return name.split()[-1] if name.startswith("HANGUL") else letter.casefold()
