"""From speech to words: what to listen for, then the passes."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from pyasr._corpus import Utterance
from pyasr._library.inputs import (
    ChosenModel,
    Resources,
    by_voice,
    choose_languages,
    for_network,
    open_speech_for,
    warn_of_weak_adaptation,
)
from pyasr._library.recognition.decoding import Decoding, SearchedPiece
from pyasr._library.recognition.mapped_model import MappedModel, map_to_languages, map_to_targets
from pyasr._library.recognition.options import DecodeOptions
from pyasr._library.recognition.speakers import cut_into_turns
from pyasr._library.recognition.targets import listed_targets, phone_target, word_target
from pyasr._library.recognition.transcription import Transcriber, transcribe_shard
from pyasr._model.questions import UNKNOWN
from pyasr._model.scorer import GaussianScorer
from pyasr._steps.decode.open_words import LATTICE_BEAM
from pyasr._steps.decode.phone_loop import phone_search
from pyasr._steps.decode.recognition import (
    ACOUSTIC_LOOKAHEAD,
    DecodingGraph,
    by_ranks,
    first_pass,
    guess,
    last_pass,
    quick_first_pass,
)
from pyasr._steps.decode.self_training import USUAL_ROUNDS, learn_from_guesses
from pyasr._steps.shards.speech import Item

# Of the beam and the paths. A piece's cost is soon paid, and the network soon tells it from its rivals.
PIECES_SHARES = 0.7, 0.3

_log = logging.getLogger(__name__)


def recognize(
    utterances: Sequence[Utterance], chosen: ChosenModel, options: DecodeOptions, resources: Resources
) -> Decoding:
    return Passes(chosen, options).run(utterances, resources)


class Passes:
    """All that is made once for a model and options, whatever speech comes."""

    def __init__(self, chosen: ChosenModel, options: DecodeOptions) -> None:
        if chosen.is_bundled and not (options.phones or options.asks_for_words):
            _log.warning("with no --lexicon or --lm, phones are recognized. For words, make a model with `pyasr port`.")
            options = replace(options, phones=True)
        mapped = _mapped_model(chosen, options).with_word_penalty(options.search.word_penalty)
        first, expected = mapped.targets[0], chosen.saved.expected_error
        self._options, self._voices = options, chosen.saved.voices
        self._search = (
            phone_search(options.search, len(first.words.words)) if options.phones else first.weighted(options.search)
        )
        if first.joints is not None and mapped.model.network is not None:
            self._search = self._search.narrowed(*PIECES_SHARES)
        if mapped.language != UNKNOWN and not options.phones:
            self._search = replace(self._search, acoustic_lookahead=ACOUSTIC_LOOKAHEAD)
        self._rounds = _self_training_rounds(options, mapped.language)
        self._mapped = mapped.unshared() if self._rounds else mapped
        self._gaussians = self._mapped.graph(phones=options.phones, prior_weight=options.prior_weight)
        self._transcriber = Transcriber(
            mapped.targets, options.phones, expected and expected.cer, options.needs_lattices
        )

    @cached_property
    def _joint(self) -> DecodingGraph:
        return self._mapped.joint().graph(phones=self._options.phones, prior_weight=self._options.prior_weight)

    def run(self, utterances: Sequence[Utterance], resources: Resources, *, is_corpus: bool = True) -> Decoding:
        """For samples that are no corpus, unusable audio is no error and no advice on a corpus is given."""
        options, search, model = self._options, self._search, self._mapped.model
        graph = replace(self._gaussians)  # a copy, whose threads' decoders go with this run
        cuts = cut_into_turns(utterances, options.speakers, self._voices, resources.jobs)
        items = by_voice(Item(piece, self._mapped.language) for cut in cuts.values() for piece in cut.pieces)
        with open_speech_for(model, items, resources, is_corpus) as (speech, unreadable):
            if options.adapt:
                needs_words = self._rounds or options.scoring == "rank"
                speech = (first_pass if needs_words else quick_first_pass)(speech, graph, search)
                speech, graph = learn_from_guesses(speech, graph, search, self._rounds)
                if is_corpus:
                    warn_of_weak_adaptation(speech)
            if options.scoring == "rank":
                speech = speech if options.adapt else guess(speech, graph, search)
                graph = by_ranks(speech, graph)
            elif model.network is not None:
                speech, graph = for_network(speech, model, resources), self._with_network(graph)
            search = replace(search, lattice_beam=LATTICE_BEAM)
            found = last_pass(speech, graph, search, transcribe_shard, self._transcriber)

        searched = {item.utterance: own for item, own in zip(items, found, strict=True)}
        return Decoding(
            pieces={whole: [SearchedPiece(each, searched[each]) for each in cut.pieces] for whole, cut in cuts.items()},
            speakers={whole: cut.speakers for whole, cut in cuts.items()},
            letters=self._transcriber.letters,
            is_phones=options.phones,
            has_languages=options.languages is not None,
            skipped=unreadable,
            mapped=self._mapped,
        )

    def _with_network(self, adapted: DecodingGraph) -> DecodingGraph:
        """Beside the Gaussians that the earlier passes have left."""
        folds = (each.mixtures for each in adapted.by_fold if isinstance(each, GaussianScorer))
        return replace(self._joint, by_fold=tuple(map(self._joint.model.scorer_with, folds)))


def _mapped_model(chosen: ChosenModel, options: DecodeOptions) -> MappedModel:
    if options.languages is not None:
        targets = listed_targets(chosen, options.languages)
    elif options.phones:
        targets = [phone_target(chosen, options.lexicon, options.language)]
    else:
        targets = [word_target(chosen, options.lexicon, options.lm, options.language, options.vocabulary)]
    if options.map_to is None:
        return map_to_targets(chosen, targets, options.phone_map)
    return map_to_languages(chosen, targets[0], choose_languages("--map-to", options.map_to, chosen.saved.languages))


def _self_training_rounds(options: DecodeOptions, language: int) -> int:
    """Unasked, only for the words of one language that the model has not heard."""
    if options.self_training is not None:
        return options.self_training
    is_plain = not (options.phones or options.languages or options.map_to or options.gaussians_of)
    return USUAL_ROUNDS if options.adapt and is_plain and language == UNKNOWN else 0
