"""Adam with decoupled weight decay, dropout, and the schedule of the learning rate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

BETAS = 0.9, 0.98
DECAY = 0.05
WARM_UP = 0.1  # of a run's steps


class RateSchedule(NamedTuple):
    """A run's part of the whole training, over which the learning rate falls in a straight line from 1 to 0."""

    first: float = 0.0
    end: float = 1.0

    def rate(self, step: int, steps: int) -> float:
        """Each run starts with no momentum, and so warms up."""
        return min((step + 1) / (WARM_UP * steps), 1) * (1 - self.first - (self.end - self.first) * step / steps)


def branches(random: np.random.Generator, count: int) -> list[np.random.Generator]:
    """One for each thread."""
    return [np.random.default_rng(seed) for seed in random.integers(1 << 62, size=count)]


class Adam:
    """It changes the weights in place."""

    def __init__(self, weights: Sequence[np.ndarray]) -> None:
        self._weights, self._steps = weights, 0
        self._means, self._squares = ([np.zeros_like(each) for each in weights] for _ in range(2))

    def step(self, gradients: Sequence[np.ndarray], rate: float) -> None:
        """The gradients are used up."""
        self._steps += 1
        first, second = BETAS
        size = rate * (1 - second**self._steps) ** 0.5 / (1 - first**self._steps)
        for weights, mean, square, gradient in zip(self._weights, self._means, self._squares, gradients, strict=True):
            mean *= first
            mean += (1 - first) * gradient
            np.square(gradient, out=gradient)
            square *= second
            square += (1 - second) * gradient
            np.sqrt(square, out=gradient)
            gradient += 1e-5
            np.divide(mean, gradient, out=gradient)
            gradient *= size
            weights *= 1 - rate * DECAY
            weights -= gradient


class Dropout:
    """Masks are cut from one pool, as drawing each would take longer than the layer."""

    def __init__(self, share: float, random: np.random.Generator) -> None:
        self._pool = (random.random(1 << 20, np.float32) >= share) / np.float32(1 - share)

    def mask(self, like: np.ndarray, random: np.random.Generator) -> np.ndarray:
        if like.size > len(self._pool):
            return np.resize(np.roll(self._pool, random.integers(len(self._pool))), like.shape)
        return self._pool[random.integers(len(self._pool) - like.size + 1) :][: like.size].reshape(like.shape)
