"""Phone recognition with no language model: the word decoder, over words of one phone each."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pyasr._lexicon import Lexicon, Variant, Word
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import CENTRE, NOISE_ID, POSITION, SILENCE_ID, STATE, STATES, UNKNOWN, WORD_START, Question
from pyasr._model.tree import LEAF
from pyasr._phones import NOISE, SILENCE
from pyasr._phones.mapping import TRAINED_FRAMES
from pyasr._steps.decode.recognition import Search
from pyasr._writing import WritingSystem

PHONE_COST = 0.8  # in the LM's units; about as many phones are then inserted as deleted
SILENCE_PROBABILITY = 0.1  # after a phone; with more, the closures of stops turn into pauses
BEAM_SHARE = 0.3  # no word's LM cost has to be outlived

_PAUSES = frozenset((SILENCE_ID, NOISE_ID))
_AFTER_PAUSE, _BEFORE_PAUSE = (Question(CENTRE + side, "pause", _PAUSES) for side in (-1, 1))
_ALWAYS, _NEVER = Question(STATE, "always", frozenset(range(STATES))), Question(STATE, "never", frozenset())


def phone_lexicon(symbols: Mapping[str, str]) -> Lexicon:
    """A word for each unit but the pauses, spelt with its symbol."""
    phones = sorted(symbols.keys() - {SILENCE, NOISE})
    return Lexicon(
        {unit: Word(symbols[unit], (Variant((unit,), (symbols[unit],)),)) for unit in phones},
        WritingSystem(tuple(phones)),
    )


def trained_phones(model: AcousticModel) -> Lexicon:
    """The model's own. One that it has hardly heard would fit noise as well as itself."""
    frames = dict(zip(model.units[NOISE_ID + 1 :], model.unit_frames[NOISE_ID + 1 :].tolist(), strict=True))
    least = min(TRAINED_FRAMES, float(np.median(list(frames.values()))))
    return phone_lexicon({unit: unit for unit, count in frames.items() if count >= least})


def phone_search(search: Search, phones: int) -> Search:
    """A phone costs the same however many there are, so the uniform LM's share is given back."""
    penalty = search.word_penalty + PHONE_COST - math.log(phones + 1)
    return replace(search, word_penalty=penalty, beam=search.beam * BEAM_SHARE, silence_probability=SILENCE_PROBABILITY)


def without_word_boundaries(model: AcousticModel) -> AcousticModel:
    """The model for words of one phone, each of which would otherwise count as a word's start and its end.

    A boundary is now where a pause is. The search knows only a phone's next neighbours, so a question about one
    further off takes the answer that most training frames gave.
    """
    tree, nodes = model.tree, model.tree.nodes.tolist()
    frames = [0.0] * len(nodes)
    numbers: dict[Question, int] = {}
    for index, (asked, yes, no) in reversed(list(enumerate(nodes))):
        if asked == LEAF:
            frames[index] = float(model.mixtures.frames[yes])
        else:
            frames[index] = frames[yes] + frames[no]
            question = _between_phones(tree.questions[asked], frames[yes] > frames[no])
            nodes[index][0] = numbers.setdefault(question, len(numbers))
    return replace(model, tree=replace(tree, questions=tuple(numbers), nodes=np.array(nodes, np.int32)))


def _between_phones(question: Question, mostly_yes: bool) -> Question:
    if question.key == POSITION:
        return _AFTER_PAUSE if WORD_START in question.values else _BEFORE_PAUSE
    if not question.about_phones or abs(question.key - CENTRE) <= 1:
        return question
    if question.values == {UNKNOWN}:  # only at a word's edge is a phone out of reach
        return _AFTER_PAUSE if question.key < CENTRE else _BEFORE_PAUSE
    return _ALWAYS if mostly_yes else _NEVER
