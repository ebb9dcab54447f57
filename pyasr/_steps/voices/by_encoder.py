"""Telling voices apart by an encoder's states. The pieces are cut already, so recognition uses the same states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from pyasr._base.progress import track
from pyasr._corpus import Utterance
from pyasr._execution.shards import Shards, cut
from pyasr._execution.workers import Workers
from pyasr._features import FrontEnd, cached_features
from pyasr._steps.segment.sound import STEP
from pyasr._steps.voices.encoder_space import CEPSTRAL_WEIGHT, EncoderSpace
from pyasr._steps.voices.grouping import FRAMES
from pyasr._steps.voices.splitting import split_steps
from pyasr._steps.voices.turns import Heard, Voices, joined_steps, voices_of


@dataclass(frozen=True)
class VoiceEncoder:
    encoder: FrontEnd
    space_name: str
    cache: Path

    @property
    def space(self) -> EncoderSpace:
        return EncoderSpace.bundled(self.space_name)

    def step_sums(
        self, workers: Workers, pieces: Mapping[Utterance, Sequence[Utterance]], heard: Mapping[Utterance, Heard]
    ) -> dict[Utterance, np.ndarray]:
        """For the steps with speech of each utterance. Those that lie in no piece have none."""
        tasks = []
        for piece, whole in ((piece, whole) for whole, own in pieces.items() for piece in own):
            first, end = (round((time - whole.start) / STEP / FRAMES) for time in (piece.start, piece.end))
            tasks.append((piece, whole, first, heard[whole].is_speech[first:end]))
        parts = [
            [(piece, used) for piece, _, _, used in tasks[part]] for part in cut([each[0].duration for each in tasks])
        ]
        found = track(Shards.place(workers, parts).gather(_piece_sums, self), "features", len(parts))
        sums = {whole: np.zeros((len(heard[whole].is_speech), len(self.space.centre)), np.float16) for whole in pieces}
        for (_, whole, first, _), own in zip(tasks, chain.from_iterable(found), strict=True):
            sums[whole][first : first + len(own)] = own
        return {whole: own[heard[whole].places // FRAMES] for whole, own in sums.items()}

    def voices(self, heard: Sequence[Heard], sums: Sequence[np.ndarray], count: int | None) -> Voices:
        """Of one recording's utterances. The voices' own sums are in the encoder's space."""
        cepstral, own = joined_steps(heard), np.concatenate(sums).astype(np.float32)
        steps = cepstral._replace(sums=np.hstack([own, CEPSTRAL_WEIGHT * cepstral.sums]))
        found = split_steps(steps, self.space.spread(cepstral.sums.shape[1]), count)
        return voices_of(heard, cepstral._replace(sums=own), found)


def _piece_sums(part: Sequence[tuple[Utterance, np.ndarray]], by: VoiceEncoder) -> list[np.ndarray]:
    block, space = cached_features(by.encoder, [piece for piece, _ in part], by.cache, half=True), by.space
    return [
        space.sums(states, by.encoder.frame_shift, used)
        if len(states) and len(used)
        else np.zeros((0, len(space.centre)))
        for (_, used), states in zip(part, np.split(block.frames, block.starts[1:-1]), strict=True)
    ]
