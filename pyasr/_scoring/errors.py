"""Counting the edits that turn a reference into a hypothesis, and adding them up."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Protocol, TypeVar

from rapidfuzz.distance import Levenshtein

from pyasr._base.text import is_noise
from pyasr._lexicon.tokenizer import Tokenizer
from pyasr._scoring.tones import tone_pairs
from pyasr._writing import FIXED_RULES, WritingSystem


@dataclass(frozen=True)
class ErrorCounts:
    reference: int = 0  # its length
    substitutions: int = 0
    deletions: int = 0
    insertions: int = 0

    @property
    def errors(self) -> int:
        return self.substitutions + self.deletions + self.insertions

    @property
    def rate(self) -> float:
        """In percent. An empty reference counts as one item, so that the rate is always a number."""
        return 100 * self.errors / max(self.reference, 1)

    def __add__(self, other: "ErrorCounts") -> "ErrorCounts":
        return ErrorCounts(
            self.reference + other.reference,
            self.substitutions + other.substitutions,
            self.deletions + other.deletions,
            self.insertions + other.insertions,
        )

    def as_dict(self) -> dict[str, int]:
        return {**asdict(self), "errors": self.errors}


@dataclass(frozen=True)
class UtteranceScore:
    id: str
    speaker: str | None
    words: ErrorCounts
    characters: ErrorCounts
    # Where the writing has tones:
    tones: ErrorCounts | None = None
    toneless_characters: ErrorCounts | None = None


@dataclass(frozen=True)
class Score:
    utterances: tuple[UtteranceScore, ...]
    missing: tuple[str, ...] = ()  # ids with no hypothesis, which count as deletions
    extra: tuple[str, ...] = ()  # ids with no reference, which are not scored
    speaker_error: float | None = None  # of whole recordings: the percentage of the speech that has the wrong voice

    @property
    def words(self) -> ErrorCounts:
        return sum((utterance.words for utterance in self.utterances), ErrorCounts())

    @property
    def characters(self) -> ErrorCounts:
        return sum((utterance.characters for utterance in self.utterances), ErrorCounts())

    @property
    def tones(self) -> ErrorCounts | None:
        """The tone-bearing letters heard rightly, and as substitutions those with a wrong tone."""
        counts = [utterance.tones for utterance in self.utterances if utterance.tones is not None]
        return sum(counts, ErrorCounts()) if counts else None

    @property
    def toneless_characters(self) -> ErrorCounts:
        return sum((each.toneless_characters or each.characters for each in self.utterances), ErrorCounts())

    @property
    def wer(self) -> float:
        """The word error rate in percent."""
        return self.words.rate

    @property
    def cer(self) -> float:
        """The character error rate in percent, without spaces."""
        return self.characters.rate

    @property
    def tone_error(self) -> float | None:
        """The percentage of `tones` that are wrong, or None where the writing has no tones."""
        return None if (tones := self.tones) is None else tones.rate

    @property
    def toneless_cer(self) -> float:
        """The character error rate in percent, without spaces and tones."""
        return self.toneless_characters.rate

    @property
    def speakers(self) -> dict[str, "Score"]:
        """The score of each known speaker, in order of name."""
        return {speaker: Score(own) for speaker, own in by_speaker(self.utterances).items()}

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        speakers = {name: score._totals() for name, score in self.speakers.items()}
        return {
            **self._totals(),
            "missing": list(self.missing),
            "extra": list(self.extra),
            "speakers": speakers,
            "speaker_error": self.speaker_error,
        }

    def __repr__(self) -> str:
        return f"Score(wer={self.wer:.2f}, cer={self.cer:.2f}, utterances={len(self.utterances)})"

    def _totals(self) -> dict[str, Any]:
        return {
            "wer": self.wer,
            "cer": self.cer,
            "utterances": len(self.utterances),
            "words": self.words.as_dict(),
            "characters": self.characters.as_dict(),
            "tone_error": self.tone_error,
            "cer_without_tones": self.toneless_cer,
            "tones": None if (tones := self.tones) is None else tones.as_dict(),
            "characters_without_tones": self.toneless_characters.as_dict(),
        }


class _Spoken(Protocol):
    @property
    def speaker(self) -> str | None: ...


Spoken = TypeVar("Spoken", bound=_Spoken)


def by_speaker(utterances: Sequence[Spoken]) -> dict[str, tuple[Spoken, ...]]:
    groups = defaultdict(list)
    for utterance in utterances:
        if utterance.speaker is not None:
            groups[utterance.speaker].append(utterance)
    return {speaker: tuple(groups[speaker]) for speaker in sorted(groups)}


def score_utterance(
    name: str, speaker: str | None, reference: str, hypothesis: str, writing: WritingSystem = FIXED_RULES
) -> UtteranceScore:
    said, heard = scored_words(reference, writing), scored_words(hypothesis, writing)
    words, characters = count_edits(said, heard), count_edits("".join(said), "".join(heard))
    if not writing.tones:
        return UtteranceScore(name, speaker, words, characters)
    pairs = tone_pairs(said, heard, writing)
    tones = ErrorCounts(len(pairs), sum(one != other for one, other in pairs))
    toneless = count_edits(*("".join(map(writing.toneless, side)) for side in (said, heard)))
    return UtteranceScore(name, speaker, words, characters, tones, toneless)


def scored_words(text: str, writing: WritingSystem = FIXED_RULES) -> list[str]:
    """In scripts written without spaces each character is a word, so that it does not matter how a text was cut."""
    tokenizer, words = Tokenizer((), writing), []
    for key in writing.keys(text):
        if not is_noise(key):
            pieces = tokenizer.split(key)
            words += pieces if "".join(pieces) == key else [key]  # "r&b" stays whole
    return words


def count_edits(reference: Sequence[str], hypothesis: Sequence[str]) -> ErrorCounts:
    edits = Counter(edit.tag for edit in Levenshtein.editops(reference, hypothesis))
    return ErrorCounts(len(reference), edits["replace"], edits["delete"], edits["insert"])
