"""Two letters are never one unit: if they sound alike, the second gets a number, as in k and k#2."""

import unicodedata
from collections import defaultdict

from pyasr._lexicon.orthography import END, START, Rules
from pyasr._lexicon.spelling import FILLER, letters_of
from pyasr._phones import NOISE, numbered, unit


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


def _identity(letter: str) -> str:
    """Greek σ and ς are one letter, and so is a Hangul consonant at either end of its syllable."""
    last = letter.removeprefix(FILLER) or letter
    name = unicodedata.name(last[0], "")
    return name.split()[-1] if name.startswith("HANGUL") else letter.casefold()
