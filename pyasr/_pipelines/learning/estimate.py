"""The error to expect of a ported model, measured with a quickly made one that has not met some of the utterances."""

import logging
from collections.abc import Mapping, Sequence, Set
from itertools import chain

from pyasr._corpus import Utterance
from pyasr._lexicon import Lexicon
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import ExpectedError
from pyasr._pipelines.recognition import Target, own_target, quick_texts
from pyasr._scoring import Score, score_utterance
from pyasr._steps.decode.recognition import Search
from pyasr._steps.port.lm_building import Sentences, build_lm
from pyasr._steps.shards.shard import Speech
from pyasr._steps.shards.subsets import drawn, only

HELD_OUT_SHARE = 0.1
MOST_SECONDS = 90
SEARCH = Search(beam=16, max_active=2000)

_log = logging.getLogger(__name__)


def hold_out(utterances: Sequence[Utterance]) -> frozenset[str]:
    spoken = [each for each in utterances if each.text]
    ids = drawn(spoken, min(HELD_OUT_SHARE * sum(each.duration for each in spoken), MOST_SECONDS))
    if not ids:
        _log.warning("the utterances are too few or too long to hold some out, so the error is not estimated.")
    return ids


def target_without(
    held: Set[str], said: Mapping[str, Sequence[str]], written: Sentences, words: Lexicon
) -> Target | None:
    """Held-out sentences leave the text, and the words that only they have leave the lexicon."""
    unseen = {tuple(said[name]) for name in held}
    sentences = [keys for name, keys in said.items() if name not in held]
    sentences += [keys for keys in written if tuple(keys) not in unseen]
    new = set(chain.from_iterable(unseen)).difference(*sentences)
    known = words.with_words({key: word for key, word in words.words.items() if key not in new})
    lm = build_lm(sentences, known, None)
    return None if lm is None else own_target(None, known, lm, lm.usual)


def measure_error(
    speech: Speech, utterances: Sequence[Utterance], held: Set[str], model: AcousticModel, target: Target
) -> ExpectedError | None:
    """As `decode` would, but more narrowly. `utterances` are all those of the speech, in order."""
    pairs = zip(utterances, quick_texts(only(speech, held), model, target, SEARCH), strict=True)
    score = Score(
        tuple(
            score_utterance(each.id, None, each.text or "", heard, target.lexicon.writing)
            for each, heard in pairs
            if heard is not None
        )
    )
    words = score.words.reference
    return ExpectedError(score.wer, score.cer, words, len(score.utterances)) if words else None
