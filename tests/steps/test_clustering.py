"""K-means and BIC on frames with known clusters, and groups of languages with known kinship."""

import numpy as np

from pyasr._model.questions import CENTRE, KEYS, LANGUAGE
from pyasr._steps.train.clustering import by_bic, by_kmeans
from pyasr._steps.train.estimation import codebook_sizes
from pyasr._steps.train.growing import start_afresh
from pyasr._steps.train.language_groups import find_groups
from pyasr._steps.train.polyphones import Polyphones, collect_polyphones

SPOKEN = slice(6, None)
APART = 30


def in_two_clusters(_, frames):
    return frames + APART * np.resize([1, -1], len(frames))[:, None]


def single_gaussians(drawn):
    projection = drawn.model.projection
    return start_afresh(drawn.model, drawn.model.tree, collect_polyphones(drawn.speech, projection, 0), projection)


def test_bic_leaves_one_gaussian_where_there_is_one(draw):
    drawn = draw([80])
    assert (by_bic(drawn.speech, single_gaussians(drawn)).mixtures.sizes == 1).all()


def test_bic_finds_two_clusters(draw):
    drawn = draw([80], lambda _, frames: frames + np.resize([8, -8], len(frames))[:, None] * [1, 0, 0, 0])
    assert np.median(by_bic(drawn.speech, single_gaussians(drawn)).mixtures.sizes[SPOKEN]) == 2


def test_kmeans_finds_the_centres_of_two_clusters(draw):
    drawn = draw([80], in_two_clusters)
    single = single_gaussians(drawn)
    mixtures = by_kmeans(drawn.speech, single, codebook_sizes(single.mixtures, 2 * 21)).mixtures
    frames = drawn.features(single.projection)
    assert (mixtures.sizes[SPOKEN] == 2).all() and (mixtures.sizes[3:6] == 1).all()  # noise has no frames
    for state in range(6, len(mixtures.sizes)):
        own, found = frames[drawn.states == state], mixtures.means[mixtures.gaussian_codebooks == state]
        centres = [own[own[:, 0] < 0].mean(axis=0), own[own[:, 0] > 0].mean(axis=0)]
        np.testing.assert_allclose(found[np.argsort(found[:, 0])], centres, rtol=0.06)  # smoothing draws them in


def test_languages_that_sound_alike_form_groups():
    places = np.array([0.0, 5.0, 0.2, 5.5, 1.5, 0.0])
    events = np.zeros((len(places), KEYS), np.int32)
    events[:, LANGUAGE] = range(len(places))
    events[:, CENTRE] = [2, 2, 2, 2, 2, 3]  # the last shares no phone with the others
    moments = 1000 * np.float32([np.ones(len(places)), places, places**2 + 1]).T.copy()
    groups = find_groups(Polyphones(events, moments, moments[:, :0]), "abcdef")
    assert groups == {"a+c": (0, 2), "b+d": (1, 3), "a+c+e": (0, 2, 4), "a+b+c+d+e": (0, 1, 2, 3, 4)}
