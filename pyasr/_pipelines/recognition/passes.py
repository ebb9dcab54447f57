"""From speech to words: what to listen for, then the passes."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from pyasr._corpus import Utterance
from pyasr._model.questions import UNKNOWN
from pyasr._model.scorer import GaussianScorer
from pyasr._pipelines.inputs import (
    ChosenModel,
    Resources,
    by_voice,
    choose_languages,
    for_network,
    open_speech_for,
    warn_of_weak_adaptation,
)
from pyasr._pipelines.recognition.decoding import Decoding, SearchedPiece
from pyasr._pipelines.recognition.mapped_model import MappedModel, map_to_languages, map_to_targets
from pyasr._pipelines.recognition.options import DecodeOptions
from pyasr._pipelines.recognition.speakers import cut_into_turns
from pyasr._pipelines.recognition.targets import listed_targets, phone_target, word_target
from pyasr._pipelines.recognition.transcription import LATTICE_BEAM, Transcriber, transcribe_shard
from pyasr._steps.decode.phone_loop import phone_search
from pyasr._steps.decode.recognition import Recognizer, by_ranks, first_pass, guess, last_pass
from pyasr._steps.decode.self_training import USUAL_ROUNDS, learn_from_guesses
from pyasr._steps.shards.speech import Item

_log = logging.getLogger(__name__)


def recognize(
    utterances: Sequence[Utterance],
    chosen: ChosenModel,
    options: DecodeOptions,
    resources: Resources,
    *,
    is_corpus: bool = True,
) -> Decoding:
    """For samples that are no corpus, unusable audio is no error and no advice on a corpus is given."""
    if chosen.is_bundled and not (options.phones or options.asks_for_words):
        _log.warning("with no --lexicon or --lm, phones are recognized. For words, make a model with `pyasr port`.")
        options = replace(options, phones=True)
    mapped = _mapped_model(chosen, options).with_word_penalty(options.search.word_penalty)
    model, first = mapped.model, mapped.targets[0]
    search = phone_search(options.search, len(first.words.words)) if options.phones else first.weighted(options.search)
    if rounds := _self_training_rounds(options, mapped.language):
        mapped = mapped.unshared()
    recognizer = mapped.recognizer(phones=options.phones, prior_weight=options.prior_weight)
    expected = chosen.saved.expected_error
    transcriber = Transcriber(mapped.targets, options.phones, expected and expected.cer, options.needs_lattices)

    cuts = cut_into_turns(utterances, options.speakers, chosen.saved.voices, resources.jobs)
    items = by_voice(Item(piece, mapped.language) for cut in cuts.values() for piece in cut.pieces)
    with open_speech_for(model, items, resources, is_corpus) as (speech, unreadable):
        if options.adapt:
            speech = first_pass(speech, recognizer, search)
            speech, recognizer = learn_from_guesses(speech, recognizer, search, rounds)
            if is_corpus:
                warn_of_weak_adaptation(speech)
        if options.scoring == "rank":
            speech = speech if options.adapt else guess(speech, recognizer, search)
            recognizer = by_ranks(speech, recognizer)
        elif model.network is not None:
            speech, recognizer = for_network(speech, model, resources), _joint(mapped, recognizer, options)
        found = last_pass(speech, recognizer, replace(search, lattice_beam=LATTICE_BEAM), transcribe_shard, transcriber)

    searched = {item.utterance: own for item, own in zip(items, found, strict=True)}
    return Decoding(
        pieces={whole: [SearchedPiece(each, searched[each]) for each in cut.pieces] for whole, cut in cuts.items()},
        speakers={whole: cut.speakers for whole, cut in cuts.items()},
        letters=transcriber.letters,
        is_phones=options.phones,
        has_languages=options.languages is not None,
        skipped=unreadable,
        mapped=mapped,
    )


def _joint(mapped: MappedModel, adapted: Recognizer, options: DecodeOptions) -> Recognizer:
    """With the network beside the Gaussians that the earlier passes have left."""
    joint = mapped.joint().recognizer(phones=options.phones, prior_weight=options.prior_weight)
    folds = (each.mixtures for each in adapted.by_fold if isinstance(each, GaussianScorer))
    return replace(joint, by_fold=tuple(map(joint.model.scorer_with, folds)))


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
