import numpy as np
import pytest

from pyasr._core import hmm
from pyasr._features import Mfcc
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.layers import random_weights
from pyasr._model.mixtures import Mixtures
from pyasr._model.network import EDGES, NO_TONE, STRIDE, Mixing, Network
from pyasr._model.questions import CENTRE, context_questions
from pyasr._model.scorer import TONE_PRIOR_WEIGHT
from pyasr._model.tree import Tree
from pyasr._steps.network import training
from pyasr._steps.network.descent import BETAS, DECAY, Adam, RateSchedule
from pyasr._steps.network.examples import Example
from pyasr._steps.network.start import sounds_and_tones, untrained

UNITS = ("sil", "spn", "a", "à", "á", "ì", "í", "k", "ń", "i")


def test_vowels_share_their_tones_and_tones_share_their_vowel():
    sounds, tones = sounds_and_tones(UNITS)
    assert sounds.tolist() == [0, 1, 2, 2, 2, 3, 3, 4, 5, 3]
    assert tones.tolist() == [NO_TONE, NO_TONE, 0, 1, 2, 1, 2, NO_TONE, NO_TONE, 0]


def test_a_tree_can_ask_about_a_tone_whichever_vowel_has_it():
    asked = {(each.key - CENTRE, each.values) for each in context_questions(UNITS, 1) if each.name.startswith("tone")}
    assert asked == {(offset, frozenset(own)) for offset in (-1, 0, 1) for own in ({3, 5}, {4, 6, 8})}


def test_the_joint_score_is_the_weighted_sum_of_its_parts():
    rng, count = np.random.default_rng(0), 3 * len(UNITS)
    sounds, tones = sounds_and_tones(UNITS)
    shares, weights = np.float32([0.5, 0.3, 0.2]), random_weights(4, 8, STRIDE * (18 + 3 + EDGES), rng)
    network = Network(None, False, np.zeros(0), np.ones(4), tuple(weights), sounds, tones, shares, Mixing(0.5, 7, 2))
    mixtures = Mixtures.single(rng.normal(size=(count, 2)), np.ones((count, 2)), np.ones(count))
    parts = (
        UNITS,
        np.ones(len(UNITS)),
        ("x",),
        Tree.monophones(len(UNITS)),
        mixtures,
        np.tile([0.5, 0.5, 0], (count, 1)),
    )
    model = AcousticModel(Mfcc(16000), Projection(0, np.eye(2, 3)), *parts, network=network)
    frames = rng.normal(size=(40, 2 + 18 + 3 + EDGES)).astype(np.float32)

    expected = 0.5 * model.without_network().scorer.scores(np.ascontiguousarray(frames[:, :2]))
    odds = np.exp(frames[:, 20:23])
    of_tones = np.log(odds / odds.sum(axis=1, keepdims=True) / shares**TONE_PRIOR_WEIGHT)
    for unit, state in np.ndindex(len(UNITS), 3):
        expected[:, 3 * unit + state] += 7 * frames[:, 2 + 3 * sounds[unit] + state]
        expected[:, 3 * unit + state] += 0 if tones[unit] == NO_TONE else 2 * of_tones[:, tones[unit]]
    scorer = model.scorer
    np.testing.assert_allclose(scorer.scores(frames), expected, atol=1e-4)

    # The core's own sum, along the path that it finds through the word "á k ì".
    words = hmm.Pronunciations(*(np.int32(each) for each in ([0, 1], [0, 3], [4, 7, 5])), np.float32([0]))
    silent = model.for_recognition()

    def best_path(decodable):
        said = hmm.Utterances(decodable, np.int64([0, 40]), np.int32([0]), np.int64([0, 1]), np.int32([0]))
        return hmm.viterbi(silent.hmms, words, said, hmm.AlignOptions(beam=1e4, graph_weight=1))

    table = hmm.Decodable.of_scores(expected)
    (tokens, _, score), (other_tokens, _, other_score) = best_path(scorer.decodable(frames)), best_path(table)
    assert tokens.tolist() == other_tokens.tolist() and score == pytest.approx(other_score, abs=1e-2)


def test_adam_is_pytorchs(transformers):
    import torch

    rng = np.random.default_rng(0)
    ours = rng.normal(size=(3, 4)).astype(np.float32)
    theirs = torch.tensor(ours, requires_grad=True)
    adam, peer = Adam([ours]), torch.optim.AdamW([theirs], 0.01, BETAS, weight_decay=DECAY)
    for gradient in rng.normal(size=(20, 3, 4)).astype(np.float32):
        theirs.grad = torch.tensor(gradient)
        peer.step()
        adam.step([gradient], 0.01)
    np.testing.assert_allclose(ours, theirs.detach(), atol=1e-4)


def example(rng, units, trusted=1):
    """Some inputs tell the sound and its state, others the tone, whichever the vowel."""
    sounds, tones = sounds_and_tones(UNITS)
    said, states = np.repeat(units, 6), np.tile([0, 0, 1, 1, 2, 2], len(units))
    inputs = np.column_stack([np.eye(18)[3 * sounds[said] + states], np.eye(4, 3)[tones[said]]])[::STRIDE]
    targets = np.column_stack([3 * said + states, np.where(said == 7, 1, 0), np.full(len(said), trusted)])
    return Example(None, (inputs + rng.normal(0, 0.1, inputs.shape)).astype(np.float16), targets.astype(np.int32), None)


def test_a_tone_is_heard_on_a_vowel_that_never_had_it_and_doubted_frames_teach_nothing():
    rng = np.random.default_rng(0)
    examples = [example(rng, rng.choice([2, 3, 4, 5, 7, 9], 20)) for _ in range(20)]
    wrong = [example(rng, np.full(20, 4), trusted=0) for _ in range(20)]
    for each in wrong:
        each.targets[:, 0] -= 3  # labelled à
    network = untrained(UNITS, None, False, np.zeros(0), examples, None)
    network = training.train_network(network, examples + wrong, 60_000, RateSchedule(), 0, 2)

    outputs = network.outputs(example(rng, [7, 6, 7, 5, 4, 4, 4]).inputs * network.scales).reshape(7, 6, -1)
    assert outputs[[1, 3, 5]][:, :, network.columns.tones].sum(axis=1).argmax(axis=1).tolist() == [2, 1, 2]
    assert (outputs[:, :, -EDGES].mean(axis=1) > 0).tolist() == [True, False, True, False, False, False, False]
