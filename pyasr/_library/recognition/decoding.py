"""What recognition found, in seconds of the recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyasr._corpus import Skipped, Utterance
from pyasr._library.recognition.mapped_model import MappedModel
from pyasr._library.recognition.speakers import Speakers
from pyasr._library.recognition.transcription import Transcription
from pyasr._output import Interval, within


class SearchedPiece(NamedTuple):
    piece: Utterance
    found: Transcription


@dataclass(frozen=True)
class Decoding:
    pieces: Mapping[Utterance, Sequence[SearchedPiece]]
    speakers: Mapping[Utterance, Speakers]
    letters: Sequence[str]  # of the bins' symbols
    is_phones: bool
    has_languages: bool  # several were listened for
    skipped: Sequence[Skipped]
    mapped: MappedModel

    @property
    def frame_shift(self) -> float:
        return self.mapped.model.front_end.frame_shift

    @cached_property
    def words(self) -> dict[Utterance, list[Interval]]:
        """Or phones."""
        shift = self.frame_shift
        return {
            utterance: [
                within(piece, word.first * shift, word.end * shift, word.spelling)
                for piece, found in own
                for word in found.words
            ]
            for utterance, own in self.pieces.items()
        }

    @cached_property
    def confidences(self) -> dict[Utterance, list[float]]:
        return {each: [sure for _, found in own for sure in found.confidences] for each, own in self.pieces.items()}

    def runners_up(self, utterance: Utterance) -> list[list[str]]:
        """Of each word."""
        return [own for _, found in self.pieces[utterance] for own in found.runners_up]

    def speakers_of_words(self, utterance: Utterance) -> list[str]:
        return [self.speakers[utterance].at((word.start + word.end) / 2) for word in self.words[utterance]]

    def text(self, utterance: Utterance) -> str:
        return " ".join(word.label for word in self.words[utterance])

    def language(self, utterance: Utterance) -> str | None:
        """The one that won most of its time."""
        if not (searched := [each for each in self.pieces[utterance] if each.found.best.was_searched]):
            return None
        seconds = np.bincount([found.best.grammar for _, found in searched], [piece.duration for piece, _ in searched])
        return str(self.mapped.targets[int(seconds.argmax())].name)

    @property
    def variants(self) -> list[int]:
        """The pronunciation of each word heard."""
        return [each for own in self.pieces.values() for _, found in own for each in found.best.variants.tolist()]

    @property
    def unfinished(self) -> list[str]:
        """The ids in which the search ended inside a word."""
        bests = ((piece, found.best) for own in self.pieces.values() for piece, found in own)
        return [piece.id for piece, best in bests if best.was_searched and not best.complete]
