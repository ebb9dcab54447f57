"""Finding a language's writing system in its orthography table, its lexicon and its transcripts."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from pyasr._base.speaker_labels import FEWEST_TURNS, speaker_names
from pyasr._base.text import APOSTROPHES, is_noise
from pyasr._writing.conventions import SPEECH
from pyasr._writing.marks import TONE_ACCENTS, TONE_SIGNS, composed, decomposed, is_mark
from pyasr._writing.scripts import LATIN_KIN
from pyasr._writing.system import WritingSystem, without_remarks

Spellings = Sequence[tuple[str, tuple[str, ...]]]  # letters or words as the user wrote them, each with its phones

_USUAL = WritingSystem()
# What each sign spells where it is a letter.
_SIGN_SOUNDS = {"!": "ǃ", "?": "ʔ", ":": "ː", "·": "ː", "/": "ǀǁ", "#": "ǂ", "‖": "ǁ", ".": "ʔ", '"': "ʔ", "*": "ʔ"}
_CORPUS_SIGNS = "!?:/#‖·."
_MOST_TEXTS = 50_000  # that are looked at
_FEWEST_USES = 3
_LEAST_SHARE = 0.005  # of running words
_LEAST_INSIDE = {".": 0.5}  # of a sign's uses, the rest being at words' ends
_USUAL_INSIDE = 0.25
_LEAST_TONED = 0.05  # of running words, for digits after letters to be tones
_FEWEST_TONED_VOWELS = 3  # that an accent must stand on
_LETTER = r"[^\W\d_]"
_VOWELS = "aeiouvyæøœɐɑɒɔəɘɛɜɞɤɨɪɯɵɶʉʊʌʏаеиоуыэюяαεηιουω"


def infer(texts: Sequence[str], table: Spellings = (), lexicon: Spellings = ()) -> WritingSystem:
    """The table and the lexicon decide what they can. Only with neither do the transcripts make letters of signs."""
    sample = texts[:: len(texts) // _MOST_TEXTS + 1]
    chunks = Counter(
        chain.from_iterable(composed(without_remarks(text, _USUAL.remarks(text))).split() for text in sample)
    )
    listed = {each for letters, phones in table if phones for each in composed(letters)}
    digits, toned_digits = _digits(chunks)
    signs = _table_signs(table) | digits | (set() if table or lexicon else _corpus_signs(chunks))
    characters = Counter("".join([*chunks.elements(), *(word for word, _ in lexicon)]))
    tones = {
        *toned_digits,
        *_tone_accents([*chunks, *(word for word, _ in lexicon)]),
        *characters.keys() & set(TONE_SIGNS),
    }
    tones |= {letters for letters, phones in table if not phones and letters.isdigit()}
    system = WritingSystem(
        letters=tuple(sorted(signs | _table_capitals(table) | (listed & set(TONE_SIGNS) & _alone(table)))),
        tones=tuple(sorted(tones - (listed & _alone(table)) - _sounding_accents(table))),
        dotless_i="ı" in listed or characters["ı"] + characters["İ"] > _LEAST_SHARE * characters.total(),
        apostrophe="ʼ" if characters["ʼ"] > sum(map(characters.__getitem__, APOSTROPHES)) / 2 else "'",
    )
    system = replace(system, letters=tuple(sorted({*system.letters} - {*system.tones})))
    system = with_lexicon(system, lexicon)
    plain = {
        each for word in chunks for key in system.keys(word) if not is_noise(key) for each in _letters(key, system)
    }
    return replace(system, letters=tuple(sorted({*system.letters, *plain})))


def with_lexicon(system: WritingSystem, lexicon: Spellings) -> WritingSystem:
    """With the signs that the lexicon pronounces, and the words that it tells apart by their case."""
    if system.is_fixed or not lexicon:
        return system
    entries = [(composed(word), phones) for word, phones in lexicon if not is_noise(word.lower())]
    system = replace(system, letters=tuple(sorted({*system.letters, *_lexicon_signs(entries, system)})))
    by_key: dict[str, dict[str, set[tuple[str, ...]]]] = defaultdict(lambda: defaultdict(set))
    if any(word != word.lower() for word, _ in entries):
        for word, phones in entries:
            by_key[system.word_key(word)][word].add(phones)
    cased = {
        word
        for key, own in by_key.items()
        for word, sounds in own.items()
        if len(word) == len(key)
        and word != word.lower()
        and any(sounds.isdisjoint(each) for each in _case_twins(word, own))
    }
    words = {word.lower() for word, _ in entries}
    conventions = replace(
        system.conventions, remarks=tuple(each for each in system.conventions.remarks if each not in words)
    )
    return replace(system, cased_words=tuple(sorted({*system.cased_words, *cased})), conventions=conventions)


def for_texts(
    system: WritingSystem, texts: Sequence[str], words: Iterable[str] = (), brackets: str | None = None
) -> WritingSystem:
    """Knowing which of these transcripts' brackets hold speech, and which of their words name speakers.

    `words` are a lexicon's.
    """
    if system.is_fixed:
        return system
    conventions = replace(
        system.conventions, brackets=brackets or system.conventions.brackets, speakers=_speakers(texts, system)
    )
    system = replace(system, conventions=conventions)
    every = replace(system, conventions=replace(conventions, brackets="speech"))
    bracketed = {
        (each.content, LATIN_KIN.get(text[each.start], text[each.start]))
        for text in texts
        for each in every.remarks(text)
        if each.kind == SPEECH
    }
    if not bracketed or conventions.brackets != "auto":
        return system
    listed = set(map(system.word_key, words))
    known = listed | {key for text in texts for key in system.keys(text) if not is_noise(key)}
    pairs = {pair for key in known for pair in pairwise(f" {key} ")}

    def is_speech(content: str, bracket: str) -> bool:
        keys = [key for key in system.keys(content) if not is_noise(key)]
        if not keys or any(f"{a}{'_'.join(keys)}{b}" in listed for a, b in ("[]", "<>", "{}")):
            return False
        # One new word in such brackets is a tag. Elsewhere a new word may be the language's, if it is spelt like them.
        may_be_new = bracket == "(" or len(keys) > 1
        fitting = sum(key in known or (may_be_new and pairs.issuperset(pairwise(f" {key} "))) for key in keys)
        return fitting > len(keys) / 2 or 2 * sum(key in known for key in keys) >= len(keys)

    spoken = frozenset(content for content, bracket in bracketed if is_speech(content, bracket))
    return replace(system, conventions=replace(conventions, spoken=spoken))


def _letters(key: str, system: WritingSystem) -> str:
    """Without tones, and without the capitals and signs that only single words have."""
    return "".join(each for each in system.toneless(key) if each.isalpha() and each == each.lower())


def _sounding_accents(table: Spellings) -> set[str]:
    """Those with which the table gives a vowel another sound, as a Czech one does with á for aː."""
    sounds = {decomposed(letters.lower()): phones for letters, phones in table}
    return {
        letters[-1]
        for letters, phones in sounds.items()
        if letters[0] in _VOWELS and is_mark(letters[-1]) and sounds.get(letters[:-1], phones) != phones
    }


def _alone(table: Spellings) -> set[str]:
    return {letters for letters, phones in table if phones}


def _table_signs(table: Spellings) -> set[str]:
    signs = {each for letters, phones in table if phones for each in letters if not (each.isalpha() or is_mark(each))}
    signs -= {each for each in signs if (each.isdigit() or each in TONE_SIGNS) and each not in _alone(table)}
    # Apostrophes are all one letter, unless the table tells them apart.
    sounds: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for letters, phones in table:
        if not set(letters).isdisjoint(APOSTROPHES):
            sounds[re.sub(f"[{APOSTROPHES}]", "'", letters)].add(phones)
    if any(len(each) > 1 for each in sounds.values()):
        return signs | {each for letters, _ in table for each in letters if each in APOSTROPHES}
    return signs - set(APOSTROPHES)


def _table_capitals(table: Spellings) -> set[str]:
    """Those that sound otherwise than their small letters."""
    turkish = WritingSystem(dotless_i=any("ı" in letters for letters, _ in table))
    sounds = {composed(letters): phones for letters, phones in table}
    own = (letters for letters, phones in sounds.items() if sounds.get(turkish.word_key(letters), phones) != phones)
    return {each for letters in own for each in letters if each != each.lower()}


def _case_twins(word: str, own: dict[str, set[tuple[str, ...]]]) -> Iterable[set[tuple[str, ...]]]:
    return (sounds for other, sounds in own.items() if other != word and other.lower() == word.lower())


def _lexicon_signs(entries: Spellings, system: WritingSystem) -> set[str]:
    holders: dict[str, list[tuple[str, tuple[str, ...]]]] = defaultdict(list)
    for word, phones in entries:
        if not word.isalnum() and any(map(str.isalpha, word)):
            for sign in set(word) & (_SIGN_SOUNDS.keys() | {"@", "=", "|", ";", "\\"}) - system.signs:
                holders[sign].append((word, phones))
    sounds: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for word, phones in entries if holders else ():
        sounds[word].add(phones)
    return {sign for sign, own in holders.items() if _is_pronounced(sign, own, sounds)}


def _is_pronounced(sign: str, entries: Spellings, sounds: dict[str, set[tuple[str, ...]]]) -> bool:
    """An English lexicon has "a.m." and "?question-mark", whose signs are no letters."""

    def speaks_for_it(word: str, phones: tuple[str, ...]) -> bool:
        if sign == "." and word.endswith("."):
            return phones[-1] == "ʔ"
        has_usual_sound = not set("".join(phones)).isdisjoint(_SIGN_SOUNDS.get(sign, ""))
        has_twin = phones not in sounds.get(word.replace(sign, ""), (phones,))
        return has_usual_sound or has_twin or len(phones) == sum(not is_mark(each) for each in word)

    return sum(speaks_for_it(*entry) for entry in entries) > len(entries) / 2


def _is_common(uses: Counter[str], chunks: Counter[str]) -> bool:
    return uses.total() >= max(_FEWEST_USES + 2 * (len(uses) == 1), _LEAST_SHARE * chunks.total())


def _corpus_signs(chunks: Counter[str]) -> set[str]:
    """Those that often have a small letter of the same word after them."""
    alone, found = {_USUAL.word_key(chunk) for chunk in chunks}, set()
    for sign in _CORPUS_SIGNS:
        having = {chunk: count for chunk, count in chunks.items() if sign in chunk and any(map(str.isalpha, chunk))}
        inside = Counter({chunk: count for chunk, count in having.items() if _has_inside(chunk, sign, alone)})
        if _is_common(inside, chunks) and inside.total() >= _LEAST_INSIDE.get(sign, _USUAL_INSIDE) * sum(
            having.values()
        ):
            found.add(sign)
    return found


def _has_inside(chunk: str, sign: str, alone: Collection[str]) -> bool:
    before, _, after = chunk.partition(sign)
    after = after.lstrip(sign + APOSTROPHES)
    if not after[:1].isalpha():
        return False
    if not any(map(str.isalpha, before)):  # /ka/ is a transcription in slashes
        return sign not in ".:·" and not (sign == "/" and after.endswith("/"))
    return not after[0].isupper() and not (
        sign in "/." and all(_USUAL.word_key(each) in alone for each in (before, after))
    )


def _digits(chunks: Counter[str]) -> tuple[set[str], set[str]]:
    """Those that are letters, as 7 is for a glottal stop, and those that are tones."""
    after_letters: dict[str, Counter[str]] = defaultdict(Counter)
    for chunk, count in chunks.items():
        if not chunk.isalpha():
            for digit in set("".join(re.findall(r"(?:(?<=[^\W\d_])|(?<=[\u0300-\u036f:'’]))[0-9]+", chunk))):
                after_letters[digit][chunk] = count
    sevens = Counter({chunk: n for chunk, n in chunks.items() if re.search(rf"{_LETTER}7|(?<!\d)7{_LETTER}", chunk)})
    letters = {"7"} if "6" not in after_letters and _is_common(sevens, chunks) else set()
    tones = after_letters.keys() - letters
    toned = {chunk for digit in tones for chunk in after_letters[digit]}
    is_tonal = len(tones) > 1 and sum(chunks[chunk] for chunk in toned) >= _LEAST_TONED * chunks.total()
    return letters, tones if is_tonal else set()


def _tone_accents(words: Iterable[str]) -> set[str]:
    """Those that stand on any vowel. One that only a few letters have, as in French, makes letters of them."""
    bearers, vowels = defaultdict(set), set()
    for word in words:
        base = ""
        for each in "" if word.isascii() else decomposed(word.lower()):
            base = base if is_mark(each) else each
            if base in _VOWELS and base:
                vowels.add(base)
                bearers[each].add(base)
    return {each for each in TONE_ACCENTS if len(bearers[each]) >= max(min(_FEWEST_TONED_VOWELS, len(vowels)), 1)}


def _speakers(texts: Sequence[str], system: WritingSystem) -> frozenset[str]:
    if ":" in system.signs:
        return frozenset()
    turns = Counter(
        name for text in texts if ":" in text for name in re.findall(r"(?m)^\s*(\w[\w-]*(?: \d+)?):\s", text)
    )
    plain = {name for name, count in turns.items() if count >= FEWEST_TURNS and name[0].isupper()}
    has_colons = any(":" in text or "：" in text for text in texts)
    return frozenset(
        plain | (speaker_names([line for text in texts for line in text.split("\n")]) if has_colons else set())
    )
