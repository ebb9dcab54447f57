"""Viterbi alignment of transcribed speech."""

from dataclasses import replace

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._base.errors import InputError
from pyasr._corpus import Skipped
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import CENTRE, LANGUAGE, NOISE_ID, UNKNOWN
from pyasr._model.tree import Tree
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.shards.shard import Paths, Shard, Sharded
from pyasr._steps.shards.speech import Item
from pyasr._steps.shards.streams import scored_frames

BEAM = _core.timing.BEAM
GRAPH_WEIGHT = _core.timing.GRAPH_WEIGHT
LONGEST_PHONE_SECONDS = 0.4
NO_PATH = "no path through the transcript fits the audio"


def align(speech: Sharded, model: AcousticModel) -> Sharded:
    return speech.apply(align_shard, model)


def search_arguments(
    shard: Shard, model: AcousticModel, features: np.ndarray
) -> tuple[_core.hmm.Hmms, _core.hmm.Pronunciations, _core.hmm.Utterances, _core.hmm.AlignOptions]:
    """What the core's Viterbi and forward-backward both take."""
    said, scorer = shard.transcripts, model.scorer
    utterances = _core.hmm.Utterances(
        scorer.decodable(features), shard.block.starts, said.words, said.starts, shard.languages
    )
    return model.hmms, said.vocabulary.core, utterances, _options(model)


def _options(model: AcousticModel) -> _core.hmm.AlignOptions:
    return _core.hmm.AlignOptions(beam=BEAM * model.scorer.scale, graph_weight=GRAPH_WEIGHT * model.scorer.scale)


def align_shard(shard: Shard, model: AcousticModel) -> Shard:
    return align_frames(shard, model, scored_frames(shard, model))


def align_frames(shard: Shard, model: AcousticModel, frames: np.ndarray) -> Shard:
    tokens, starts, _ = _core.hmm.viterbi(*search_arguments(shard, model, frames))
    return replace(shard, alignment=Paths(shard.held([tokens])[0], starts, np.ones(len(tokens), bool)))


def distrust_long_phones(shard: Shard, frame_shift: float) -> Shard:
    """A phone that has swallowed a pause or its neighbours would learn to do so again: nothing is learnt from it.

    For a flat start only. Later models must learn the phones that really are long, as before a pause.
    """
    found = shard.aligned
    trusted = (found.phones <= NOISE_ID) | (found.durations.sum(axis=1) * frame_shift <= LONGEST_PHONE_SECONDS)
    return replace(shard, alignment=replace(found, trusted=trusted))


def find_unaligned(speech: Sharded, model: AcousticModel) -> list[Skipped]:
    """The utterances with fewer frames than their transcripts need. It is an error if that leaves none."""
    parts = list(speech.gather(_too_short, model))
    skipped = [each for _, part in parts for each in part]
    if not any(usable for usable, _ in parts):
        raise InputError(
            f'every recording, such as "{skipped[0].id}", is too short for its transcript. '
            "Check that text and audio belong together, and that segments are in seconds."
        )
    return skipped


def _too_short(shard: Shard, model: AcousticModel) -> tuple[int, list[Skipped]]:
    said = shard.transcripts
    needed = _core.hmm.fewest_frames(model.hmms, said.vocabulary.core, said.words, said.starts, shard.languages)
    frames = np.diff(shard.block.starts)
    short = np.flatnonzero((frames > 0) & (frames < needed))
    reason = "the audio is too short for its transcript"
    return int((frames >= needed).sum()), [Skipped(shard.utterances[u].id, reason) for u in short]


def with_unit_frames(speech: Sharded, model: AcousticModel) -> AcousticModel:
    """Count the frames of each unit, and each language's of each unit and distribution."""
    frames = speech.total(_frames, model.tree, len(model.transitions), len(model.languages))
    by_unit, by_distribution = np.split(frames, [len(model.units)])
    return replace(
        model,
        unit_frames=by_unit.sum(axis=1).astype(np.float32),
        unit_language_frames=by_unit[:, :UNKNOWN],
        language_frames=by_distribution[:, :UNKNOWN],
    )


def frames_by_language(speech: Sharded, tree: Tree, languages: int) -> np.ndarray:
    """[distribution, language], for a tree with one distribution a leaf."""
    return speech.total(_frames, tree, len(tree.leaves), languages)[len(tree.roots) :, :UNKNOWN]


def _frames(shard: Shard, tree: Tree, distributions: int, languages: int) -> np.ndarray:
    """A row for each unit, then for each distribution. A column for each language, then one for UNKNOWN."""
    events, units = shard.events(tree.context), len(tree.roots)
    frames = np.zeros((units + distributions, languages + 1))
    for rows in (events[:, CENTRE], units + tree.distributions(events)):
        cells = rows * (languages + 1) + events[:, LANGUAGE] % (languages + 1)
        frames += np.bincount(cells, shard.aligned.durations.ravel(), frames.size).reshape(frames.shape)
    return frames


def leaf_posteriors(item: Item, features: np.ndarray, model: AcousticModel, scale: float) -> np.ndarray:
    """[frame, distribution], over all paths through one utterance's words. Log probabilities are scaled first."""
    words, scorer = np.arange(len(item.words), dtype=np.int32), model.scorer
    edges = starts_of([len(features)]), words, starts_of([len(words)]), np.array([item.language], np.int32)
    said, vocabulary = _core.hmm.Utterances(scorer.decodable(features), *edges), Vocabulary.of(item.words, model.units)
    frames, leaves, weights, *_ = _core.hmm.forward_backward(model.hmms, vocabulary.core, said, _options(model), scale)
    posteriors = np.zeros((len(features), scorer.distributions), np.float32)
    np.add.at(posteriors, (frames, leaves), weights)
    return posteriors
