import numpy as np
import pytest

from pyasr._core.neural import Tdnn
from pyasr._model.layers import forward, random_weights

DILATIONS = (1, 4, 2)


def plain(weights, frames):
    """One stretch, frame by frame, in double precision."""

    def normed(rows):
        return (rows - rows.mean(axis=1, keepdims=True)) / rows.std(axis=1, keepdims=True)

    hidden = frames @ weights[0][:-1] + weights[0][-1]
    for matrix, step in zip(weights[1:-1], DILATIONS, strict=True):
        padded = np.pad(normed(hidden), ((step, step), (0, 0)))
        spliced = np.array([np.r_[padded[t], padded[t + step], padded[t + 2 * step], 1] for t in range(len(frames))])
        hidden = hidden + np.maximum(spliced @ matrix, 0)
    return normed(hidden) @ weights[-1][:-1] + weights[-1][-1]


def case(length):
    rng = np.random.default_rng(length)
    weights = [each + rng.normal(0, 0.1, each.shape).astype(np.float32) for each in random_weights(5, 8, 4, rng)]
    return weights, rng.normal(size=(2, length, 5)).astype(np.float32), rng


@pytest.mark.parametrize("length", [1, 2, 3, 9])
def test_each_stretch_is_scored_as_if_alone(length):
    weights, frames, _ = case(length)
    expected = np.vstack([plain(weights, each.astype(float)) for each in frames])
    np.testing.assert_allclose(forward(weights, DILATIONS, frames)[0], expected, atol=2e-3)


@pytest.mark.parametrize("length", [1, 2, 5, 250])
def test_the_core_runs_what_was_trained(length):
    weights, (frames, _), _ = case(length)
    found = Tdnn(tuple(weights), np.int32(DILATIONS)).apply(frames)
    np.testing.assert_allclose(found, forward(weights, DILATIONS, frames[None])[0], atol=1e-4)


@pytest.mark.parametrize(("dilations", "rows"), [((1, 2), 0), ((1, 0, 2), 0), ((1, 1001, 2), 0), (DILATIONS, 1)])
def test_layers_that_do_not_go_together_are_refused(dilations, rows):
    weights = case(1)[0]
    with pytest.raises(ValueError, match="of the network"):
        Tdnn((*weights[:2], weights[2][rows:], *weights[3:]), np.int32(dilations))


@pytest.mark.parametrize("length", [2, 9])
def test_the_gradients_are_the_finite_differences(length):
    weights, frames, rng = case(length)
    pull = rng.normal(size=(2 * length, 4)).astype(np.float32)
    of_weights, of_first = forward(weights, DILATIONS, frames)[1](pull.copy())

    def slope(changes, moved):
        def loss(step):
            own = [each + step * change for each, change in zip(weights, changes, strict=True)]
            return (np.vstack([plain(own, each) for each in frames + step * moved]) * pull).sum()

        return (loss(1e-6) - loss(-1e-6)) / 2e-6

    for layer, gradient in enumerate(of_weights):
        changes = [rng.normal(size=each.shape) * (number == layer) for number, each in enumerate(weights)]
        assert (gradient * changes[layer]).sum() == pytest.approx(slope(changes, np.zeros(frames.shape)), rel=5e-3)
    moved = rng.normal(size=frames.shape)
    along = ((of_first @ weights[0][:-1].T) * moved.reshape(-1, 5)).sum()
    assert along == pytest.approx(slope([np.zeros(each.shape) for each in weights], moved), rel=5e-3)
