"""The phone error rate, and which phones are taken for which."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from rapidfuzz.distance import Levenshtein

from pyasr._base.text import is_noise
from pyasr._lexicon import Lexicon
from pyasr._phones import NOISE, SILENCE, is_ipa, toneless, unit_in, unnumbered
from pyasr._phones.units import segments
from pyasr._scoring.errors import ErrorCounts, by_speaker, count_edits
from pyasr._scoring.variants import closest_phones

Confusion = tuple[str, str]  # said and heard; "" on one side is an insertion or a deletion
_MOST_SEGMENTS = 2  # of a phone that the lexicon does not know; more are likely a word


@dataclass(frozen=True)
class UtterancePhones:
    id: str
    speaker: str | None
    phones: ErrorCounts
    confusions: tuple[Confusion, ...]


@dataclass(frozen=True)
class PhoneScore:
    utterances: tuple[UtterancePhones, ...]
    missing: tuple[str, ...] = ()  # ids with no hypothesis, which count as deletions
    extra: tuple[str, ...] = ()  # ids with no reference, which are not scored
    unspelt: tuple[str, ...] = ()  # ids with a word that the lexicon lacks, which are not scored

    @property
    def phones(self) -> ErrorCounts:
        return sum((utterance.phones for utterance in self.utterances), ErrorCounts())

    @property
    def per(self) -> float:
        """The phone error rate in percent."""
        return self.phones.rate

    @property
    def confusions(self) -> dict[Confusion, int]:
        """Every kind of error, the commonest first."""
        return dict(Counter(sorted(pair for each in self.utterances for pair in each.confusions)).most_common())

    @property
    def speakers(self) -> dict[str, "PhoneScore"]:
        return {speaker: PhoneScore(own) for speaker, own in by_speaker(self.utterances).items()}

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        return {
            **self._totals(),
            **{name: list(getattr(self, name)) for name in ("missing", "extra", "unspelt")},
            "speakers": {name: score._totals() for name, score in self.speakers.items()},
            "confusions": [{"said": said, "heard": heard, "count": n} for (said, heard), n in self.confusions.items()],
        }

    def __repr__(self) -> str:
        return f"PhoneScore(per={self.per:.2f}, utterances={len(self.utterances)})"

    def _totals(self) -> dict[str, Any]:
        return {"per": self.per, "utterances": len(self.utterances), "phones": self.phones.as_dict()}


class PhoneScorer:
    """Phones are compared as units, with no tone or number, so "g" is "ɡ". They are shown in the lexicon's symbols."""

    def __init__(self, lexicon: Lexicon, alphabet: str) -> None:
        self._lexicon, self._alphabet, self._symbols = lexicon, alphabet, lexicon.spellings()
        self._units = {unit: unit for unit in self._symbols}
        for word in lexicon.words.values():
            for variant in word.variants:
                self._units.update(zip(variant.symbols, variant.units, strict=True))

    def unknown_words(self, reference: str) -> list[str]:
        return [key for key in self._words(reference) if key not in self._lexicon.words]

    def is_phone(self, symbol: str) -> bool:
        return symbol in self._units or (is_ipa(symbol) and len(segments(symbol)) <= _MOST_SEGMENTS)

    def symbols(self, reference: str, hypothesis: str) -> tuple[list[str], list[str]]:
        """The phones said and those heard, as they are compared."""
        said, heard = self._phones(reference, hypothesis)
        return list(map(self._symbol, said)), list(map(self._symbol, heard))

    def _phones(self, reference: str, hypothesis: str) -> tuple[list[str], list[str]]:
        symbols = (symbol for symbol in hypothesis.split() if not is_noise(symbol))
        heard = _speech(self._units.get(symbol) or unit_in(symbol, self._alphabet) for symbol in symbols)
        words = [[_speech(each.units) for each in self._lexicon.words[key].variants] for key in self._words(reference)]
        return closest_phones(words, heard), heard

    def score(self, name: str, speaker: str | None, reference: str, hypothesis: str) -> UtterancePhones:
        said, heard = self._phones(reference, hypothesis)
        confusions = tuple(
            (
                "" if edit.tag == "insert" else self._symbol(said[edit.src_pos]),
                "" if edit.tag == "delete" else self._symbol(heard[edit.dest_pos]),
            )
            for edit in Levenshtein.editops(said, heard)
        )
        return UtterancePhones(name, speaker, count_edits(said, heard), confusions)

    def _words(self, reference: str) -> list[str]:
        return [key for key in self._lexicon.tokenize(reference) if not is_noise(key)]

    def _symbol(self, unit: str) -> str:
        return self._symbols.get(unit, unit)


def _speech(units: Iterable[str]) -> list[str]:
    return [unnumbered(toneless(unit)) for unit in units if unit not in ("", SILENCE, NOISE)]
