"""The MLLR update of C++ programs, against the one that `port` uses."""

import numpy as np
import pytest

from pyasr import _core
from pyasr._steps.transforms.mllr import MANY, Classes, adapt_means


@pytest.mark.parametrize(
    ("gaussians", "dim", "least"), [(1, 1, 1), (3, 8, 5), (200, 5, 1e9), (200, 5, 100), (600, 13, 250)]
)
def test_the_means_move_as_in_python(gaussians, dim, least):
    rng = np.random.default_rng(gaussians)
    means = (rng.normal(size=(gaussians, dim)) * rng.uniform(0.5, 3, dim)).astype(np.float32)
    variances = rng.uniform(0.5, 2, means.shape).astype(np.float32)
    counts = (rng.uniform(5, 30, gaussians) * (np.arange(gaussians) % 4 != 3)).astype(np.float32)
    sums = counts[:, None] * (means + np.sin(means[:, ::-1]) + 1)
    expected = adapt_means(means, variances, counts, sums, Classes(least, 50, MANY.deepest))
    assert np.abs(expected - means).mean() > 0.1
    np.testing.assert_allclose(_core.tree.mllr_update(means, variances, counts, sums, least, 50), expected, atol=2e-3)
