"""Speech whose frames are drawn from a known monophone model, with its true alignment."""

from contextlib import ExitStack
from dataclasses import dataclass, replace

import kaldiio
import numpy as np
import pytest
from synthetic import write_table

from pyasr._base.arrays import starts_of
from pyasr._corpus import read_corpus
from pyasr._execution.workers import start_workers
from pyasr._features.front_end import Precomputed
from pyasr._lexicon import Variant, Word
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.mixtures import Mixtures
from pyasr._model.tree import Tree
from pyasr._phones import NOISE, SILENCE
from pyasr._steps.shards.shard import Paths, Sharded
from pyasr._steps.shards.speech import Item, load_speech

UNITS = (SILENCE, NOISE, *"aiumns")
DIM = 4
PHONES_AN_UTTERANCE = 8


@dataclass
class Drawn:
    speech: Sharded
    model: AcousticModel  # that the frames were drawn from
    clean: np.ndarray  # the frames before any distortion
    states: np.ndarray  # each frame's distribution
    speakers: np.ndarray

    def features(self, projection, speech=None):
        """As the steps see them."""
        return np.concatenate(list((speech or self.speech).gather(lambda shard: shard.features(projection))))


def known_model(rng):
    count = 3 * len(UNITS)
    mixtures = Mixtures.single(rng.normal(0, 2, (count, DIM)), rng.uniform(0.4, 1.3, (count, DIM)) ** 2, np.ones(count))
    return AcousticModel(
        front_end=Precomputed(DIM),
        projection=Projection(0, np.eye(DIM, DIM + 1, dtype=np.float32)),
        units=UNITS,
        unit_frames=np.ones(len(UNITS), np.float32),
        languages=("any",),
        tree=Tree.monophones(len(UNITS)),
        mixtures=mixtures,
        transitions=np.tile(np.float32([0.6, 0.4, 0]), (count, 1)),
    )


def draw_tokens(rng):
    """Every phone is a word. No state lasts so long that its frames lose weight."""
    phones = rng.integers(2, len(UNITS), PHONES_AN_UTTERANCE)
    rows = [(0, 3, -1, -1), *((phone, 3, place, 0) for place, phone in enumerate(phones)), (0, 3, -1, -1)]
    return np.column_stack([rows, rng.integers(2, 5, (len(rows), 3))]).astype(np.int32)


def with_alignment(shard, tokens):
    own = [tokens[utterance.id] for utterance in shard.utterances]
    alignment = Paths(np.concatenate(own), starts_of(list(map(len, own))), np.ones(sum(map(len, own)), bool))
    return replace(shard, alignment=alignment)


@pytest.fixture
def draw(tmp_path):
    """Takes each speaker's number of utterances, of about 90 frames, and a distortion of a speaker's frames."""

    def draw_speech(utterances, distort=lambda speaker, frames: frames):
        rng = np.random.default_rng(0)
        model = known_model(rng)
        speakers = {f"s{s}-{n:03}": s for s, count in enumerate(utterances) for n in range(count)}
        tokens = {name: draw_tokens(rng) for name in speakers}
        states = {name: (3 * t[:, :1] + np.arange(3)).repeat(t[:, 4:].ravel()) for name, t in tokens.items()}
        clean = {n: rng.normal(model.mixtures.means[s], model.mixtures.variances[s] ** 0.5) for n, s in states.items()}
        heard = {name: distort(speakers[name], frames).astype(np.float32) for name, frames in clean.items()}
        kaldiio.save_ark(str(tmp_path / "feats.ark"), heard, scp=str(tmp_path / "feats.scp"))
        write_table(tmp_path / "utt2spk", speakers)

        words = [Word(unit, (Variant((unit,), (unit,)),)) for unit in UNITS]
        items = [
            Item(utterance, 0, tuple(words[phone] for phone in tokens[utterance.id][1:-1, 0]))
            for utterance in read_corpus(tmp_path, need_text=False).utterances
        ]
        speech, _ = load_speech(
            stack.enter_context(start_workers(1)), items, UNITS, model.front_end, tmp_path / "cache"
        )
        frame_speakers = np.repeat(list(speakers.values()), list(map(len, states.values())))
        joined = (np.concatenate(list(each.values())) for each in (clean, states))
        return Drawn(speech.apply(with_alignment, tokens), model, *joined, frame_speakers)

    with ExitStack() as stack:
        yield draw_speech
