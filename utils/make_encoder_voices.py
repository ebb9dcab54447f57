"""Make the space in which pyasr tells voices apart by an encoder's states, in pyasr/_seeds.

usage: make_encoder_voices.py LANGUAGES_TOML ENCODER APART SAME

APART and SAME are the limits of EncoderSpace, which are chosen on natural recordings.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyasr._base.files import cache_folder
from pyasr._base.threads import side_by_side
from pyasr._corpus import Utterance, read_corpus, read_languages
from pyasr._features import FrontEnd, cached_features, choose_front_end
from pyasr._steps.segment.sound import Sound
from pyasr._steps.shards.augmentation import perturbation
from pyasr._steps.voices.encoder_learning import Said, learn_encoder_space
from pyasr._steps.voices.encoder_space import space_name, step_sums
from pyasr._steps.voices.splitting import WINDOW
from pyasr._steps.voices.turns import Heard

CHANGED = 500  # utterances that are also heard in another room and channel
CHANGED_SECONDS = (2.5, 4.5)
BATCH, THREADS = 50, 2


def said(encoder: FrontEnd, utterances: Sequence[Utterance]) -> Iterator[Said]:
    """Speech is detected in the clean audio."""

    def of_batch(batch: Sequence[Utterance]) -> list[Said]:
        block = cached_features(encoder, batch, cache_folder() / "features", half=True)
        masks = (Heard.of(Sound.of(each)).is_speech for each in batch)
        pairs = zip(np.split(block.frames, block.starts[1:-1]), masks, strict=True)
        return [step_sums(states, encoder.frame_shift, used[: len(states)]) for states, used in pairs]

    batches = [utterances[first : first + BATCH] for first in range(0, len(utterances), BATCH)]
    return (each for own in side_by_side(of_batch, batches, THREADS) for each in own)


def speakers(encoder: FrontEnd, corpora: Sequence[Sequence[Utterance]]) -> Iterator[list[Said]]:
    for utterances in corpora:
        found: dict[str, list[Said]] = {}
        for each, own in zip(utterances, said(encoder, utterances), strict=True):
            found.setdefault(each.speaker, []).append(own)
        yield from found.values()


def channel_shifts(encoder: FrontEnd, utterances: Sequence[Utterance]) -> np.ndarray:
    """The speed stays, as another would be another voice."""
    clean = [each for each in utterances if CHANGED_SECONDS[0] < each.duration < CHANGED_SECONDS[1]]
    clean = clean[:: max(len(clean) // CHANGED, 1)][:CHANGED]
    changes = (replace(perturbation(number, True), speed=1, channel=True) for number in range(len(clean)))
    changed = [replace(each, perturbation=how) for each, how in zip(clean, changes, strict=True)]
    pairs = zip(said(encoder, clean), said(encoder, changed), strict=True)
    return np.array(
        [(b - a).sum(axis=0) / frames.sum() for (a, frames), (b, _) in pairs if frames.sum() > 0.8 * WINDOW]
    )


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    chosen, languages = choose_front_end(sys.argv[2], []), read_languages(Path(sys.argv[1]), None)
    every = [read_corpus(Path(each.corpus or ""), need_text=True).utterances for each in languages]
    shifts = channel_shifts(chosen, [each for own in every for each in own])
    learn_encoder_space(speakers(chosen, every), shifts, float(sys.argv[3]), float(sys.argv[4])).save(
        space_name(chosen)
    )
