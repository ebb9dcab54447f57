"""Cutting a recording around the phrases that its earlier draft keeps, and giving its voices that draft's names."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pyasr._base.speaker_labels import unused_voice_names
from pyasr._base.timeline import Timed, Timeline, shared_seconds
from pyasr._corpus import Phrase, ReturnedDraft, Utterance
from pyasr._library.recognition.speakers import Cut, Speakers
from pyasr._output import Interval
from pyasr._steps.segment.pauses import piece_of

SHORTEST_PIECE = 0.3  # seconds
CHECKED_WEIGHT = 10  # of such a phrase's speaker, against one that the last draft guessed
_SAME_TIME = 0.01  # seconds


def with_draft(utterance: Utterance, cut: Cut, draft: ReturnedDraft) -> Cut:
    if not draft.is_whole:
        own = [
            each._replace(end=utterance.end, has_given_times=True)
            for each in draft.phrases
            if abs(each.start - utterance.start) < _SAME_TIME
            and (each.text == utterance.text or not each.checked)
            and each.end > utterance.end - _SAME_TIME
        ]
        return cut._replace(fixed=sorted(own, key=lambda each: each.speaker != utterance.speaker)[:1])
    inside = (each._replace(start=max(each.start, 0), end=min(each.end, utterance.end)) for each in draft.phrases)
    fixed = Timeline(each for each in inside if (each.is_kept or each.has_given_times) and each.start < each.end)
    old = Timeline(cut.pieces)
    pieces = [
        piece_of(utterance, start, end, piece.speaker)
        for piece in cut.pieces
        for start, end in _outside(piece, fixed)
        if end - start >= SHORTEST_PIECE
    ]
    for each in fixed.items:
        nearest = max(old.overlapping(each), key=lambda piece: shared_seconds(piece, each), default=utterance)
        piece = piece_of(utterance, each.start, each.end, nearest.speaker, each.text if each.checked else None)
        pieces += [piece] * all(piece.id != other.id for other in pieces[-1:])
    pieces = sorted(pieces, key=lambda each: each.start) if fixed.items else cut.pieces
    return Cut(pieces, _renamed(cut.speakers, draft.phrases, fixed), fixed.items)


def _outside(span: Timed, fixed: Timeline[Phrase]) -> Iterator[tuple[float, float]]:
    start = span.start
    for each in fixed.overlapping(span):
        if each.start > start:
            yield start, each.start
        start = max(start, each.end)
    if start < span.end:
        yield start, span.end


def _renamed(speakers: Speakers, phrases: Sequence[Phrase], fixed: Timeline[Phrase]) -> Speakers:
    seconds, turns = Counter[tuple[str, str]](), Timeline(speakers.turns)
    for each in (each for each in phrases if each.speaker):
        for turn in turns.overlapping(each):
            seconds[turn.label, each.speaker] += shared_seconds(turn, each) * (CHECKED_WEIGHT if each.checked else 1)  # type: ignore[assignment]
    names: dict[str, str] = {}
    for (voice, name), _ in seconds.most_common():
        if voice not in names and name not in names.values():
            names[voice] = name
    taken = {each.speaker for each in phrases}
    unused = unused_voice_names(taken)
    for voice in dict.fromkeys(turn.label for turn in speakers.turns if turn.label not in names):
        names[voice] = next(unused) if voice in taken else voice
        taken.add(names[voice])
    named = Timeline(each for each in fixed.items if each.speaker)

    def with_fixed(own: Sequence[Interval]) -> list[Interval]:
        rest = (Interval(*span, names[each.label]) for each in own for span in _outside(each, named))
        return sorted([*rest, *(Interval(each.start, each.end, each.speaker) for each in named.items)])

    return Speakers(with_fixed(speakers.turns), with_fixed(speakers.spoken), True)
