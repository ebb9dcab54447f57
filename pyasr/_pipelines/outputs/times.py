"""The intervals of utterances, gathered by recording."""

from collections.abc import Mapping, Sequence

from pyasr._corpus import Utterance
from pyasr._output import Interval


def by_recording(found: Mapping[Utterance, Sequence[Interval]]) -> dict[str, list[Interval]]:
    """Recordings by id, and the intervals of each by time."""
    recordings: dict[str, list[Interval]] = {}
    for utterance, intervals in found.items():
        recordings.setdefault(utterance.recording, []).extend(intervals)
    return {name: sorted(recordings[name]) for name in sorted(recordings)}


def with_confidences(
    words: Mapping[Utterance, Sequence[Interval]], confidences: Mapping[Utterance, Sequence[float]]
) -> list[tuple[str, Interval, float]]:
    """The rows of a CTM, by recording and time."""
    rows = ((each, zip(said, confidences[each], strict=True)) for each, said in words.items())
    return sorted((each.recording, word, sure) for each, pairs in rows for word, sure in pairs)
