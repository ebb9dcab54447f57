"""Finding which words of a long transcript are said where.

After Moreno et al., A recursive algorithm for the forced alignment of very long audio segments. Pieces are decoded with
a language model of the transcript. Runs of words that match it are anchors, which narrow the text for the next round.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import LCSseq

from pyasr._base.arrays import starts_of
from pyasr._base.progress import track
from pyasr._corpus import Utterance
from pyasr._lexicon import Variant, Word
from pyasr._lm import BoundLm, estimate
from pyasr._lm.arpa import compiled
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import NOISE_ID
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.recognition import DecodingGraph, Grammar, Search, search_features
from pyasr._steps.shards.shard import Shard, Sharded, Transcripts
from pyasr._steps.transforms.fmllr import adapt_speakers

ROUNDS = 3
SEARCH = Search(beam=15.0, max_active=600)
FILLER_SHARE = 0.05  # the probability of all single phones together, which stand for speech that the text lacks
REPEATS = 6  # of the text, when its n-grams are counted: the more, the less is set aside for other word orders
ANCHOR_PHONES = 10
MARGIN = 4  # words of the anchors on each side that a piece may have too
WINDOW_STEP = 25  # words; windows end on multiples of it, so that neighbouring pieces share one


class Heard(NamedTuple):
    """The words that the search found in one long utterance, by time."""

    times: np.ndarray  # a row is start and end, in seconds of the recording
    places: np.ndarray  # each one's place in the transcript, or -1 if it is no part of an anchor


@dataclass(frozen=True, eq=False)
class Script:
    """A long utterance's transcript, and the pieces of its audio by time."""

    words: tuple[Word, ...]
    pieces: Sequence[Utterance]
    language: int


class _Window(NamedTuple):
    words: tuple[int, ...]  # the text that a piece may have, as numbers of the run's words
    language: int


def find_anchors(speech: Sharded, model: AcousticModel, scripts: Sequence[Script]) -> list[Heard]:
    """`speech` has the pieces of all the scripts."""
    words = list(dict.fromkeys(word for script in scripts for word in script.words))
    numbers = {word: number for number, word in enumerate(words)}
    texts = [tuple(numbers[word] for word in script.words) for script in scripts]
    words += [Word(unit, (Variant((unit,), (unit,)),)) for unit in model.units[NOISE_ID + 1 :]]
    lengths = np.array([phone_count(word) * word.is_speech for word in words])
    found = [Heard(np.zeros((0, 2)), np.zeros(0, int))] * len(scripts)
    for number in range(1, ROUNDS + 1):
        windows = {
            piece: _Window(text[span], script.language)
            for script, text, heard in zip(scripts, texts, found, strict=True)
            for piece, span in zip(script.pieces, _spans(script, heard), strict=True)
        }
        parts = track(speech.gather(_listen, model, words, windows), "finding-text", len(speech.parts))
        rows = {piece: own for part in parts for piece, own in part.items()}
        found = [
            _matched(script, text, rows, lengths, model.front_end.frame_shift)
            for script, text in zip(scripts, texts, strict=True)
        ]
        if number < ROUNDS:
            speech = speech.apply(_with_words, Vocabulary.of(words, model.units), rows)
            speech = adapt_speakers(align(speech, model), model)
    return found


def phone_count(word: Word) -> int:
    """For a word that the lexicon lacks, a guess from its letters."""
    return len(word.variants[0].units) if word.is_speech else len(word.spelling)


def _spans(script: Script, heard: Heard) -> list[slice]:
    """For each piece, the text from the last anchor before it to the first one after it."""
    anchored = heard.places >= 0
    middles, places = heard.times[anchored].mean(axis=1), np.r_[0, heard.places[anchored], len(script.words)]
    edges = np.searchsorted(middles, [(piece.start, piece.end) for piece in script.pieces])
    firsts, ends = np.maximum(places[edges[:, 0]] - MARGIN, 0), places[edges[:, 1] + 1] + MARGIN
    steps = zip((firsts // WINDOW_STEP).tolist(), (ends // WINDOW_STEP + 1).tolist(), strict=True)
    return [slice(first * WINDOW_STEP, end * WINDOW_STEP) for first, end in steps]


def _listen(
    shard: Shard, model: AcousticModel, words: Sequence[Word], windows: Mapping[Utterance, _Window]
) -> dict[Utterance, np.ndarray]:
    """A row is word, first frame, end frame."""
    features, starts, found = shard.features(model.projection), shard.block.starts, {}
    fillers = range(len(words) - len(model.units[NOISE_ID + 1 :]), len(words))
    for window, run in groupby(range(len(shard.utterances)), lambda place: windows[shard.utterances[place]]):
        places, own = list(run), np.array([*sorted(set(window.words)), *fillers], np.int32)
        vocabulary = Vocabulary.of([words[word] for word in own], model.units)
        grammar = Grammar(model, vocabulary, _biased_lm(window.words, len(fillers)), window.language)
        hypotheses = search_features(
            features, starts[places[0] : places[-1] + 2], DecodingGraph(model, (grammar,)), SEARCH
        )
        for place, best in zip(places, hypotheses, strict=True):
            found[shard.utterances[place]] = np.column_stack([own[best.words], best.frames])
    return found


def _biased_lm(text: Sequence[int], fillers: int) -> BoundLm:
    """For the text's words in ascending order, then the fillers."""
    model = compiled(estimate([list(map(str, text))] * REPEATS, 3))
    ids = {word: number for number, word in enumerate(model.words)}
    own = [*(ids[str(word)] for word in sorted(set(text))), *range(model.ngram.words, model.ngram.words + fillers)]
    return BoundLm(model.ngram.with_words(fillers, math.log(FILLER_SHARE / fillers)), np.array(own, np.int32), ())


def _with_words(shard: Shard, vocabulary: Vocabulary, rows: Mapping[Utterance, np.ndarray]) -> Shard:
    said = [rows[utterance][:, 0] for utterance in shard.utterances]
    return replace(shard, transcripts=Transcripts(vocabulary, np.concatenate(said), starts_of(list(map(len, said)))))


def _matched(
    script: Script, text: Sequence[int], rows: Mapping[Utterance, np.ndarray], lengths: np.ndarray, frame_shift: float
) -> Heard:
    times = np.concatenate([np.minimum(p.start + frame_shift * rows[p][:, 1:], p.end) for p in script.pieces])
    said = np.concatenate([rows[piece][:, 0] for piece in script.pieces])
    places, kept = np.full(len(said), -1), np.flatnonzero(said <= max(text, default=-1))
    places[kept] = anchored_places(said[kept].tolist(), text, lengths)
    return Heard(times, places)


def anchored_places(said: Sequence[int], text: Sequence[int], lengths: np.ndarray) -> np.ndarray:
    """Each said word's place in the text, or -1. Pairs of words are matched, as single ones would match by chance."""
    ours, theirs = ([a * len(lengths) + b for a, b in pairwise(words)] for words in (said, text))
    places, used = np.full(len(said), -1), -1
    for first, place, size in LCSseq.editops(ours, theirs).as_matching_blocks():
        if size and lengths[list(text[place : place + size + 1])].sum() >= ANCHOR_PHONES:
            shared = int(places[first] >= 0 or place <= used)  # two runs of pairs may claim one word
            places[first + shared : first + size + 1] = range(place + shared, place + size + 1)
            used = place + size
    return places
