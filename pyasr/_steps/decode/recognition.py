"""Two passes of search, with each speaker's transform estimated between them."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, cycle
from typing import Any, NamedTuple

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._base.progress import check_cancelled, track
from pyasr._core import decoder
from pyasr._lattice.lattice import Lattice
from pyasr._lm import BoundLm
from pyasr._model.acoustic import AcousticModel
from pyasr._model.compiled import Compiled
from pyasr._model.network import EDGES
from pyasr._model.questions import WORD_START
from pyasr._model.scorer import GaussianScorer, Scorer
from pyasr._model.tokens import HeardEntry
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.ranks import RankScorer
from pyasr._steps.shards.shard import Shard, Sharded, Transcripts
from pyasr._steps.shards.streams import scored_frames
from pyasr._steps.shards.subsets import only, sample_of_speakers, whole_again
from pyasr._steps.transforms.fmllr import adapt_speakers

ADAPTATIONS = _core.timing.ADAPTATIONS
BATCH_FRAMES = 1000  # searched between two looks at the stop signal
MOST_CACHE_SHARES = 8  # languages share a thread's cache of search space, but a smaller part would only be rebuilt


@dataclass(frozen=True)
class Search:
    lm_weight: float = decoder.LM_WEIGHT
    word_penalty: float = 0.0
    beam: float = decoder.BEAM  # in units of the LM's log probabilities, as in Kaldi
    max_active: int = decoder.MAX_ACTIVE
    silence_probability: float = decoder.SILENCE_PROBABILITY
    lattice_beam: float = 0.0  # with 0, no lattice is kept
    acoustic_lookahead: float = 0.0  # frames

    def narrowed(self, beam: float = decoder.FIRST_BEAM_SHARE, active: float = decoder.FIRST_ACTIVE_SHARE) -> "Search":
        """To these shares; by default for the first pass, whose words serve only to adapt."""
        return replace(self, beam=self.beam * beam, max_active=max(1, int(self.max_active * active)))

    def for_pieces(self) -> "Search":
        return self.narrowed(decoder.PIECES_BEAM_SHARE, decoder.PIECES_ACTIVE_SHARE)

    def options(self) -> decoder.SearchOptions:
        return decoder.SearchOptions(
            beam=self.beam * self.lm_weight,
            word_beam=decoder.WORD_BEAM_SHARE * self.beam * self.lm_weight,
            max_active=self.max_active,
            lm_weight=self.lm_weight,
            word_penalty=self.word_penalty * self.lm_weight,
            silence_probability=self.silence_probability,
            lattice_beam=self.lattice_beam * self.lm_weight,
            acoustic_lookahead=self.acoustic_lookahead,
        )


class Hypothesis(NamedTuple):
    grammar: int  # the one that won
    entries: np.ndarray  # a row is a HeardEntry, numbered within that grammar
    score: float
    complete: bool  # false if the search ended inside a word
    was_searched: bool  # false if the utterance has no frames
    lattice: Lattice | None = None
    word_edges: np.ndarray | None = None  # for each frame, a network's log odds that a word starts, and that one ends

    @property
    def words(self) -> np.ndarray:
        return self.entries[:, HeardEntry.WORD]

    @property
    def variants(self) -> np.ndarray:
        return self.entries[:, HeardEntry.VARIANT]

    @property
    def frames(self) -> np.ndarray:
        """A row is a word's first and end frame."""
        return self.entries[:, HeardEntry.FRAMES]


@dataclass(frozen=True, eq=False)
class Grammar(Compiled):
    """What can be said in one language, and the HMMs that say it."""

    model: AcousticModel
    vocabulary: Vocabulary
    lm: BoundLm
    language: int
    joints: np.ndarray | None = None  # for pieces of words: which of WORD_START and WORD_END lie inside a word

    @cached_property
    def network(self) -> decoder.Network:
        parts = self.model.hmms, self.vocabulary.core, self.lm.ngram, self.lm.ids, self.language
        return decoder.Network(*parts) if self.joints is None else decoder.Network(*parts, self.joints)


@dataclass(frozen=True, eq=False)
class DecodingGraph(Compiled):
    """Grammars that compete for each utterance. They have the model's units and Gaussians, so their scores compare."""

    model: AcousticModel
    grammars: tuple[Grammar, ...]
    by_fold: tuple[Scorer, ...] = ()  # in place of the model's; a shard's `batches` take them in turn

    @property
    def scorers(self) -> tuple[Scorer, ...]:
        return self.by_fold or (self.model.scorer,)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.chained([grammar.vocabulary for grammar in self.grammars])

    @cached_property
    def _decoders(self) -> dict[tuple[int, Search], list[decoder.Decoder]]:
        return {}

    def decoders(self, search: Search) -> list[decoder.Decoder]:
        """This thread's, one a grammar. Those that it had for other settings go, as each holds much memory."""
        thread = threading.get_ident()
        if (thread, search) not in self._decoders:
            for key in [key for key in list(self._decoders) if key[0] == thread]:
                del self._decoders[key]
            options = search.options()
            options.cache_size //= min(len(self.grammars), MOST_CACHE_SHARES)
            self._decoders[thread, search] = [decoder.Decoder(each.network, options) for each in self.grammars]
        return self._decoders[thread, search]


def frames_to_score(shard: Shard, model: AcousticModel) -> np.ndarray:
    return scored_frames(shard, model) if shard.scored is None else shard.scored


def search_shard(shard: Shard, graph: DecodingGraph, search: Search) -> list[Hypothesis]:
    """Each utterance's best words in its best grammar."""
    return search_features(frames_to_score(shard, graph.model), shard.block.starts, graph, search)


def search_features(features: np.ndarray, edges: np.ndarray, graph: DecodingGraph, search: Search) -> list[Hypothesis]:
    search = replace(search, lm_weight=search.lm_weight * graph.scorers[0].scale)
    found: list[Hypothesis] = []
    for batch, scorer in zip(batches(edges), cycle(graph.scorers)):
        decodable = scorer.decodable(features[batch[0] : batch[-1]])
        by_grammar = []
        for number, own_decoder in enumerate(graph.decoders(search)):
            check_cancelled()
            starts, words, scores, complete, found_lattices = own_decoder.decode(decodable, batch - batch[0])
            # A path that ends inside a word has not paid for the end of its sentence, and must not win by that.
            scores = scores + ~complete * search.lm_weight * graph.grammars[number].lm.ngram.finish(0)
            lattices = [own and Lattice(own[0], own[1], own[2] / search.lm_weight) for own in found_lattices]
            columns = (scores.tolist(), complete.tolist(), (np.diff(batch) > 0).tolist(), lattices)
            rows = zip(np.split(words, starts[1:-1]), *columns, strict=True)
            by_grammar.append([Hypothesis(number, *row) for row in rows])
        found += [max(each, key=lambda hypothesis: hypothesis.score) for each in zip(*by_grammar, strict=True)]
    if graph.model.network is None:
        return found
    by_utterance = zip(found, np.split(features, edges[1:-1]), strict=True)
    return [best._replace(word_edges=own[:, -EDGES:].copy()) for best, own in by_utterance]


def batches(starts: np.ndarray) -> Iterator[np.ndarray]:
    """The edges of runs of whole utterances."""
    first = 0
    while first < len(starts) - 1:
        last = max(int(np.searchsorted(starts, starts[first] + BATCH_FRAMES)), first + 1)
        yield starts[first : last + 1]
        first = last


def _with_hypotheses(shard: Shard, graph: DecodingGraph, search: Search) -> Shard:
    guessed = with_words(shard, graph, search_shard(shard, graph, search))
    if shard.checked is None:
        return guessed
    true, own = shard.checked, guessed.transcripts
    shifted = np.split(own.words + len(true.vocabulary.word_starts) - 1, own.starts[1:-1])
    words = [
        one if len(one) else other for one, other in zip(np.split(true.words, true.starts[1:-1]), shifted, strict=True)
    ]
    vocabulary = Vocabulary.chained([true.vocabulary, own.vocabulary])
    return replace(shard, transcripts=Transcripts(vocabulary, np.concatenate(words), starts_of(list(map(len, words)))))


def with_words(shard: Shard, graph: DecodingGraph, found: Sequence[Hypothesis]) -> Shard:
    if (joints := graph.grammars[0].joints) is not None:  # it is then the only grammar
        begins = [joints[best.words] & WORD_START == 0 for best in found]
        variants = np.concatenate([best.variants for best in found])
        whole = graph.vocabulary.joined(variants, np.concatenate(begins))
        starts = starts_of([each.sum() for each in begins])
        return replace(shard, transcripts=Transcripts(whole, np.arange(starts[-1], dtype=np.int32), starts))
    first_words = starts_of([len(grammar.lm.ids) for grammar in graph.grammars], np.int32)
    words = [best.words + first_words[best.grammar] for best in found]
    starts = starts_of([len(each) for each in words])
    return replace(shard, transcripts=Transcripts(graph.vocabulary, np.concatenate(words), starts))


def adapt_to_transcripts(speech: Sharded, model: AcousticModel) -> Sharded:
    for _ in track(range(ADAPTATIONS), "adapting-to-speakers", ADAPTATIONS):
        speech = adapt_speakers(align(speech, model), model)
    return speech


def with_checked_words(shard: Shard) -> Shard:
    """The utterances that have words keep them wherever the others get a guess."""
    return replace(shard, checked=shard.transcripts) if len(shard.transcripts.words) else shard


def guess(speech: Sharded, graph: DecodingGraph, search: Search, stage: str = "first-pass") -> Sharded:
    """The speech with a narrow search's words as its transcripts."""
    return speech.apply(_with_hypotheses, graph, search.narrowed()).awaited(stage)


def by_ranks(graph: DecodingGraph, scores: np.ndarray) -> DecodingGraph:
    """The same graph, giving each leaf the score of its rank."""
    return replace(graph, by_fold=tuple(RankScorer(scorer, scores) for scorer in graph.scorers))


def last_pass(
    speech: Sharded,
    graph: DecodingGraph,
    search: Search,
    step: Callable[..., Sequence[Any]] = search_shard,
    *more: object,
) -> Iterator[Any]:
    """What `step` finds for each utterance."""
    return chain.from_iterable(track(speech.gather(step, graph, search, *more), "decoding", len(speech.parts)))


def first_pass(speech: Sharded, graph: DecodingGraph, search: Search) -> Sharded:
    """The speech with its first guesses, and each speaker's transform."""
    return adapt_to_transcripts(guess(speech, graph, search), graph.model)


def quick_first_pass(speech: Sharded, graph: DecodingGraph, search: Search, before_network: bool = False) -> Sharded:
    """For the transforms alone, which do not need all of a speaker's speech. A network depends still less on them."""
    model, seconds = graph.model, decoder.SECONDS_TO_ADAPT
    if before_network:
        coarse = GaussianScorer(model.mixtures.merged, model.scorer.scale)
        graph, seconds = replace(graph, by_fold=(coarse,)), decoder.SECONDS_TO_ADAPT_BESIDE_NETWORK
    return whole_again(first_pass(only(speech, sample_of_speakers(speech, seconds)), graph, search))
