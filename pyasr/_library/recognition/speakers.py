"""Who speaks when: as the corpus says or, where it does not, by the voices."""

import itertools
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from pyasr._base.progress import track
from pyasr._base.speaker_labels import unused_voice_names
from pyasr._base.timeline import Timeline
from pyasr._corpus import AudioSource, Phrase, Utterance
from pyasr._execution.shards import Shards
from pyasr._execution.workers import start_workers
from pyasr._features import encoder_of, with_weights
from pyasr._library.inputs import Resources
from pyasr._model.model import SavedModel
from pyasr._output import Interval
from pyasr._steps.segment.pauses import by_main_voice, cut_at_pauses, cut_by_voice, is_long
from pyasr._steps.segment.sound import seconds_at
from pyasr._steps.voices.by_encoder import VoiceEncoder
from pyasr._steps.voices.embeddings import SAME_VOICE, is_named, known_names
from pyasr._steps.voices.encoder_space import is_bundled, space_name
from pyasr._steps.voices.turns import Heard, Turn, Voices


class Speakers(NamedTuple):
    """Of one utterance."""

    turns: list[Interval]  # that cover it
    spoken: list[Interval]  # without the longer pauses
    were_found: bool  # and not given

    def at(self, second: float) -> str:
        return self.turns[max(bisect_right(self.turns, second, key=lambda turn: turn.start) - 1, 0)].label

    def between(self, words: Sequence[Interval]) -> "Speakers":
        """A change of voice inside a word moves to that word's nearer edge."""
        heard, moved = Timeline(words), dict[float, float]()
        for before, after in itertools.pairwise(self.turns):
            for word in heard.between(after.start, after.start):
                edge = min(word[:2], key=lambda time: abs(time - after.start))
                moved |= {after.start: edge} if moved.get(before.start, before.start) < edge < after.end else {}

        def with_edges(own: Sequence[Interval]) -> list[Interval]:
            spans = (Interval(moved.get(start, start), moved.get(end, end), name) for start, end, name in own)
            return [each for each in spans if each.start < each.end]

        return self._replace(turns=with_edges(self.turns), spoken=with_edges(self.spoken)) if moved else self


class Cut(NamedTuple):
    pieces: list[Utterance]
    speakers: Speakers
    fixed: Sequence[Phrase] = ()  # of an earlier draft; each is a piece

    @staticmethod
    def of(utterance: Utterance, pieces: list[Utterance]) -> "Cut":
        """With the speaker that the corpus gives."""
        whole = [Interval(utterance.start, utterance.end, utterance.speaker)]
        return Cut(pieces, Speakers(whole, whole, False))


def cut_into_turns(
    utterances: Sequence[Utterance],
    count: int | None,
    model: SavedModel | None,
    resources: Resources,
    drafted: Mapping[str, int] = MappingProxyType({}),
) -> dict[Utterance, Cut]:
    """`count` is the number of voices in each recording, if it is known. Otherwise an earlier draft's number holds."""
    recordings: dict[str, list[Utterance]] = {}
    for each in sorted(utterances, key=lambda each: each.start):
        recordings.setdefault(each.recording, []).append(each)
    found: dict[Utterance, Cut] = {}
    if unknown := [
        (own, count or drafted.get(name) or None)
        for name, own in recordings.items()
        if name in drafted or _needs_listening(own, count)
    ]:
        by = voice_encoder(model, resources) if model else None
        embeddings = model.voices if model and (by or not model.voice_space) else {}
        with resources.started(uses_cache=False) as started:
            for pieces, voices in _pieces_and_voices(unknown, by, started):
                names = _voice_names(voices, _names(list(pieces)), embeddings, by.space.same if by else SAME_VOICE)
                for (each, own), turns in zip(pieces.items(), voices.turns, strict=True):
                    found[each] = Cut(own, _speakers(each, turns, names))
    for each, own in cut_at_pauses([each for each in utterances if each not in found]).items():
        found[each] = Cut.of(each, own)
    return {each: found[each] for each in utterances}


def voice_encoder(model: SavedModel, resources: Resources) -> VoiceEncoder | None:
    """None where cepstra must serve: with no bundled space, and for a model that keeps cepstral embeddings."""
    front_end = model.acoustic.front_end
    encoder, name = encoder_of(front_end), space_name(front_end)
    if encoder is None or not is_bundled(name) or (model.voices and model.voice_space != name):
        return None
    weights = resources.for_gaussians(front_end, model.acoustic.network_encoder).weights
    return VoiceEncoder(with_weights(encoder, weights), name, resources.feature_cache)


_Task = tuple[Sequence[Utterance], int | None]  # a recording, and the number of its voices


def _pieces_and_voices(
    tasks: Sequence[_Task], by: VoiceEncoder | None, resources: Resources
) -> list[tuple[dict[Utterance, list[Utterance]], Voices]]:
    with start_workers(resources.jobs) as threads:
        found = list(track(Shards.place(threads, tasks).gather(_cut), "finding-voices", len(tasks)))
        if by is None:
            return [each[:2] for each in found]
        assert resources.workers is not None
        heard = {each: own for pieces, _, every in found for each, own in zip(pieces, every, strict=True)}
        sums = by.step_sums(
            resources.workers, {each: own for pieces, *_ in found for each, own in pieces.items()}, heard
        )
        parts = [([heard[each] for each in own], [sums[each] for each in own], count) for own, count in tasks]
        better = list(track(Shards.place(threads, parts).gather(_by_encoder, by), "finding-voices", len(parts)))
    return [(by_main_voice(pieces, voices), voices) for (pieces, *_), voices in zip(found, better, strict=True)]


def _cut(task: _Task) -> tuple[dict[Utterance, list[Utterance]], Voices, list[Heard]]:
    return cut_by_voice(*task)


def _by_encoder(part: tuple[list[Heard], list[np.ndarray], int | None], by: VoiceEncoder) -> Voices:
    return by.voices(*part)


def _names(recording: Sequence[Utterance]) -> set[str]:
    return {each.speaker for each in recording if is_named(each)}


def _needs_listening(recording: Sequence[Utterance], voices: int | None) -> bool:
    """One name for a long recording may be that of its folder, and tell nothing."""
    if len(names := _names(recording)) > 1 or not all(isinstance(each.source, AudioSource) for each in recording):
        return False
    return not names or (voices or 0) > 1 or any(map(is_long, recording))


def _voice_names(voices: Voices, given: set[str], embeddings: Mapping[str, np.ndarray], same: float) -> list[str]:
    known = known_names(voices.sums, embeddings, same)
    if given and len(voices.sums) == 1:
        return [known.get(0) or min(given)]
    unused = unused_voice_names(embeddings)
    return [known.get(voice) or next(unused) for voice in range(len(voices.sums))]


def _speakers(utterance: Utterance, turns: Sequence[Turn], names: Sequence[str]) -> Speakers:
    def interval(first: int, end: int, voice: int) -> Interval:
        return Interval(
            seconds_at(utterance, first) if first else utterance.start, seconds_at(utterance, end), names[voice]
        )

    spoken = [interval(*span, turn.voice) for turn in turns for span in turn.spoken]
    return Speakers([interval(turn.first, turn.end, turn.voice) for turn in turns], spoken, True)
