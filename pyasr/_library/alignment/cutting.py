"""Long recordings with one transcript each, as short pieces with their own words."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyasr._corpus import Skipped, Utterance
from pyasr._library.inputs import Resources, by_voice
from pyasr._model.acoustic import AcousticModel
from pyasr._steps.segment.anchors import Script, find_anchors, phone_count
from pyasr._steps.segment.pauses import cut_at_pauses, is_long, piece_of
from pyasr._steps.segment.stretches import Stretch, stretches
from pyasr._steps.shards.speech import Item


@dataclass(frozen=True)
class Mismatch:
    utterance: Utterance
    start: float  # seconds of the recording
    end: float
    problem: str
    text: str  # what the transcript has there


@dataclass(frozen=True)
class Cutting:
    items: list[Item]  # short ones as they were, and the pieces of long ones
    long: list[Utterance]
    wholes: dict[Utterance, Utterance]  # what each is a piece of
    doubtful: set[Utterance]  # the pieces that are also mismatches
    mismatches: list[Mismatch]
    skipped: list[Skipped]

    @staticmethod
    def none(items: list[Item]) -> "Cutting":
        return Cutting(items, [], {item.utterance: item.utterance for item in items}, set(), [], [])


def cut_transcribed(items: Sequence[Item], model: AcousticModel, resources: Resources) -> Cutting:
    """The model must be over the units of the items' words."""
    long = [item for item in items if is_long(item.utterance)]
    pieces = cut_at_pauses([item.utterance for item in long])
    found: dict[Utterance, list[Stretch]] = {}
    skipped: list[Skipped] = []
    if long:
        scripts = [Script(item.words, pieces[item.utterance], item.language) for item in long]
        unknown = by_voice(Item(piece, script.language) for script in scripts for piece in script.pieces)
        speech, skipped = resources.load_for(model, unknown, len(long) == len(items))
        for item, heard in zip(long, find_anchors(speech, model.without_network(), scripts), strict=True):
            phones, whole = list(map(phone_count, item.words)), item.utterance
            found[whole] = stretches(heard, phones, whole.start, whole.end)

    short, wholes, doubtful, mismatches = [], {}, set(), []
    for item in items:
        whole = item.utterance
        if whole not in found:
            short.append(item)
            wholes[whole] = whole
        for stretch in found.get(whole, ()):
            words = item.words[stretch.first : stretch.last]
            text = " ".join(word.spelling for word in words)
            if stretch.problem:
                mismatches.append(Mismatch(whole, stretch.start, stretch.end, stretch.problem, text))
            if stretch.can_be_aligned:
                piece = piece_of(whole, stretch.start, stretch.end, _voice(stretch, pieces[whole]), text)
                short.append(Item(piece, item.language, words, item.written[stretch.first : stretch.last]))
                wholes[piece] = whole
                doubtful |= {piece} if stretch.problem else set()
    return Cutting(by_voice(short), list(found), wholes, doubtful, mismatches, skipped)


def _voice(stretch: Stretch, pieces: Sequence[Utterance]) -> str:
    return max(pieces, key=lambda piece: min(piece.end, stretch.end) - max(piece.start, stretch.start)).speaker
