"""What a writing system keeps, drops and merges in some transcripts, counted with examples."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyasr._base.text import APOSTROPHES, is_noise
from pyasr._writing.marks import composed, decomposed, is_mark, shown
from pyasr._writing.scripts import KEYBOARD_VARIANTS, STOPS
from pyasr._writing.system import WritingSystem, without_remarks

_EXAMPLES = 3
_CLOSING = ".,;!?…—–-\"'’”»)]。，、！？؟،।" + STOPS  # at a word's end, these are plainly punctuation
_OPENING = "\"'‘“„«([¿¡—–-"
_LEAST_SCRIPT_SHARE = 0.05  # of the letters; a rarer script has strayed in
_CONFUSABLE_SCRIPTS = ("LATIN", "CYRILLIC", "GREEK")
_IPA_GREEK = "βθχ"

Uses = dict[str, Counter[str]]  # the words that each thing occurs in


def _uses() -> Uses:
    return defaultdict(Counter)


@dataclass(frozen=True)
class Tally:
    letters: Uses = field(default_factory=_uses)
    tones: Uses = field(default_factory=_uses)
    dropped: Uses = field(default_factory=_uses)
    merged: Uses = field(default_factory=_uses)  # by "from→to"
    remarks: Uses = field(default_factory=_uses)  # by kind
    doubtful: Uses = field(default_factory=_uses)  # dropped or merged where a letter might stand

    @staticmethod
    def of(texts: Iterable[str], system: WritingSystem) -> "Tally":
        tally, chunks = Tally(), Counter[str]()
        for text in texts:
            remarks = system.remarks(text)
            for each in (each for each in remarks if each.end > each.start):
                tally.remarks[each.kind][text[each.start : each.end]] += 1
            chunks.update(composed(without_remarks(text, remarks)).split())
        for chunk, count in chunks.items():
            tally._add(chunk, count, system)
        return tally

    def _add(self, chunk: str, count: int, system: WritingSystem) -> None:
        keys = system.keys(chunk)
        if any(map(is_noise, keys)):
            return
        kept = "".join(keys)
        for each in "".join(tones for _, tones in system.tones_apart(kept)):
            self.tones[shown(each)][chunk] += count
        for letter in _with_marks(system.toneless(kept)):
            self.letters[shown(letter)][chunk] += count
        core = chunk.lstrip(_OPENING).rstrip(_CLOSING)
        for each, times in (Counter(chunk) - Counter(kept)).items():
            same = system.word_key(f"a{each}a")[1:-1]
            is_merged = same not in ("", each) and same[0] in decomposed(kept) + kept
            is_odd_capital = each in core[1:] and not core.isupper() and each.isupper() and len(keys) == 1
            name = f"{each}→{same}" if is_merged else _name(each)
            name = "capitals" if is_merged and each.isupper() and not is_odd_capital else name
            (self.merged if is_merged else self.dropped)[name][chunk] += times * count
            if is_odd_capital or (each in core and not each.isalpha() and each not in APOSTROPHES + ","):
                self.doubtful[name][chunk] += times * count

    def strays(self) -> Uses:
        """Letters of another script than the rest, which look like its own."""
        scripts = {
            letter: unicodedata.name(letter[0], "?").split()[0] for letter in self.letters if letter not in _IPA_GREEK
        }
        totals = Counter[str]()
        for letter, script in scripts.items():
            totals[script] += self.letters[letter].total()
        main = max(totals, key=totals.__getitem__, default="")

        def has_strayed(letter: str, script: str) -> bool:
            if script == main or not {script, main} <= set(_CONFUSABLE_SCRIPTS):
                return False
            is_mixed = any(scripts.get(each) == main for word in self.letters[letter] for each in word.lower())
            return is_mixed or totals[script] < _LEAST_SCRIPT_SHARE * totals.total()

        return {
            f"{script.title()} {letter}": self.letters[letter]
            for letter, script in scripts.items()
            if has_strayed(letter, script)
        }

    def variants(self) -> Uses:
        """Those of one letter, where more than one is used."""
        used = ({name: own for name, own in self.letters.items() if name[0] in each} for each in KEYBOARD_VARIANTS)
        several = (own for own in used if len({name[0] for name in own}) > 1)
        return {f"{name} (U+{ord(name[0]):04X})": uses for own in several for name, uses in own.items()}

    def doubts(self) -> list[str]:
        """What may be a mistake, each as a warning."""
        found = {
            "these are dropped or merged where a letter might stand: {}. If they are letters, give an --orthography "
            "table or a --writing-system that lists them.": self.doubtful,
            "these letters are of another script than the rest, and count as different letters: {}.": self.strays(),
            "keyboards differ in these letters, and each counts as one of its own: {}. To merge them, give a "
            "--writing-system that lists only one.": self.variants(),
        }
        return [message.format(listed(uses)) for message, uses in found.items() if uses]

    def changes(self) -> list[str]:
        """All that is not learnt as it was written."""
        found = {"dropped": self.dropped, "merged": self.merged, "set apart": self.remarks}
        return [f"{name} in the transcripts: {listed(uses)}." for name, uses in found.items() if uses]

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        counts = {name: _counts(getattr(self, name)) for name in ("letters", "tones")}
        return {"alphabet": counts["letters"], "tones": counts["tones"]} | {
            name: {key: {"count": count, "examples": _examples(uses[key])} for key, count in _counts(uses).items()}
            for name, uses in (("dropped", self.dropped), ("merged", self.merged), ("remarks", self.remarks))
        }


def listed(uses: Mapping[str, Counter[str]], examples: int = 1) -> str:
    """Such as `! 2 ("!nam"), ? 1 ("ka?a")`."""
    quoted = {name: ", ".join(f'"{word}"' for word in _examples(own)[:examples]) for name, own in uses.items()}
    return ", ".join(f"{name} {count:,} ({quoted[name]})" for name, count in _counts(uses).items())


def _counts(uses: Mapping[str, Counter[str]]) -> dict[str, int]:
    return dict(Counter({name: own.total() for name, own in sorted(uses.items())}).most_common())


def _examples(words: Counter[str]) -> list[str]:
    return [word for word, _ in words.most_common(_EXAMPLES)]


def _name(character: str) -> str:
    return shown(character) if character.isprintable() else f"U+{ord(character):04X}"


def _with_marks(text: str) -> Iterator[str]:
    letter = ""
    for each in text:
        if letter and not is_mark(each):
            yield letter
            letter = ""
        letter += each
    yield from filter(None, [letter])
