"""Growing a tree from polyphone statistics, and giving its leaves their first Gaussians."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyasr import _core
from pyasr._model.acoustic import AcousticModel, Projection
from pyasr._model.mixtures import Mixtures, sum_rows
from pyasr._model.questions import CENTRE, NOISE_ID, Question, compile_questions
from pyasr._model.tree import Tree
from pyasr._steps.train.estimation import USUAL_MOVES, VARIANCE_FLOOR
from pyasr._steps.train.polyphones import Polyphones

CRITERIA = ("likelihood", "entropy")
PRIOR_FRAMES = 10


@dataclass(frozen=True)
class Growth:
    splits: int
    min_frames: float = 40
    criterion: str = "likelihood"
    threads: int = 1
    min_gain: float = 0


def grow(tree: Tree, polyphones: Polyphones, questions: Sequence[Question], growth: Growth) -> Tree:
    """Go on splitting from the tree's leaves. Silence and noise stay whole."""
    starts = np.where(polyphones.events[:, CENTRE] > NOISE_ID, tree.core.leaves(polyphones.events), -1)
    by_entropy = growth.criterion == "entropy"
    splits, gains = _core.tree.grow(
        polyphones.events,
        polyphones.gaussian_counts if by_entropy else polyphones.moments,
        starts,
        len(tree.nodes),
        compile_questions(questions),
        _core.tree.Entropy() if by_entropy else _core.tree.Likelihood(_core.tree.ADDED_VARIANCE),
        growth.splits,
        growth.min_frames,
        growth.min_gain,
        threads=growth.threads,
    )
    return tree.split(splits, questions, gains)


def start_afresh(model: AcousticModel, tree: Tree, polyphones: Polyphones, projection: Projection) -> AcousticModel:
    """One Gaussian a leaf, from the statistics alone. A leaf with no speech gets the Gaussian of all of it."""
    tree, _ = tree.untied()
    moments = sum_rows(polyphones.moments, tree.distributions(polyphones.events), len(tree.leaves)).astype(float)
    frames = moments[:, 0].copy()
    moments += 1e-3 * moments.sum(axis=0) / frames.sum()
    counts = moments[:, :1]
    means, squares = np.hsplit(moments[:, 1:] / counts, 2)
    scatters = counts * (squares - means**2)
    prior = PRIOR_FRAMES * (counts > 1e-2)
    variances = (scatters + prior * scatters.sum(axis=0) / counts.sum()) / (counts + prior)
    return replace(
        model,
        projection=projection,
        tree=tree,
        mixtures=Mixtures.single(means, np.maximum(variances, VARIANCE_FLOOR), frames),
        transitions=np.tile(USUAL_MOVES, (len(frames), 1)).astype(np.float32),
    )
