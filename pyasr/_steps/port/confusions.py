"""A phone mapping from data: each target phone goes to the source phone that is heard where it is said."""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from pyasr._base.arrays import starts_of
from pyasr._lm import uniform
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import NOISE_ID, UNKNOWN
from pyasr._model.vocabulary import Vocabulary
from pyasr._phones import NOISE, SILENCE
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.phone_loop import phone_search, trained_phones, without_word_boundaries
from pyasr._steps.decode.recognition import DecodingGraph, Grammar, Search, adapt_to_transcripts, first_pass, last_pass
from pyasr._steps.shards.shard import Shard, Sharded

# The stand-in by IPA keeps a rare phone by its head start in frames, and a close call by its favour.
HEAD_START = 25.0
FAVOUR = 1.5
SEARCH = Search(max_active=1500)


def map_by_confusions(
    speech: Sharded, source: AcousticModel, units: Sequence[str], stand_ins: Mapping[str, str]
) -> dict[str, str]:
    """A unit of the source for each of `units`, in which `speech` is transcribed.

    `source` still has its own units. `stand_ins` is the mapping by IPA, which aligns the speech, and which a phone
    keeps unless the data speak against it.
    """
    source = source.without_network()
    phones = list(dict.fromkeys([*trained_phones(source).words, *stand_ins.values()]))
    phones = [phone for phone in phones if phone not in (SILENCE, NOISE)]
    # The recognition adapts to its own output: transforms from the transcripts would move phones to their stand-ins.
    graph, search = _phone_recognizer(source, phones), phone_search(SEARCH, len(phones))
    heard = last_pass(first_pass(speech, graph, search), graph, search)
    mapped = source.for_units(units, stand_ins)
    said = chain.from_iterable(align(adapt_to_transcripts(speech, mapped), mapped).gather(_phones_by_frame))
    counts = np.zeros((len(units), len(phones)))
    for frames, hypothesis in zip(said, heard, strict=True):
        for phone, (start, end) in zip(hypothesis.words.tolist(), hypothesis.frames.tolist(), strict=True):
            counts[:, phone] += np.bincount(frames[start:end], minlength=len(units))
    first = NOISE_ID + 1
    return {**stand_ins, **choose_stand_ins(counts[first:], units[first:], phones, stand_ins)}


def choose_stand_ins(
    counts: np.ndarray, said: Sequence[str], heard: Sequence[str], stand_ins: Mapping[str, str]
) -> dict[str, str]:
    """From frames by phone said and phone heard.

    A source phone that is heard everywhere says little about any one target phone, so its frames count for less the
    more it outnumbers that phone.
    """
    rows, columns = counts.sum(axis=1, keepdims=True), counts.sum(axis=0)
    evidence = counts * 2 * rows / np.maximum(rows + columns, 1)
    by_ipa = np.array([[stand_ins[unit] == phone for phone in heard] for unit in said])
    evidence[by_ipa] = FAVOUR * evidence[by_ipa] + HEAD_START
    return {
        unit: heard[int(row.argmax())] if stand_ins[unit] in heard else stand_ins[unit]
        for unit, row in zip(said, evidence, strict=True)
    }


def _phone_recognizer(source: AcousticModel, phones: Sequence[str]) -> DecodingGraph:
    units = (SILENCE, NOISE, *phones)
    model = without_word_boundaries(source.for_units(units, {unit: unit for unit in units}))
    each = np.arange(len(phones) + 1, dtype=np.int32)
    vocabulary = Vocabulary(each, each, each[1:] + NOISE_ID, np.zeros(len(phones), np.float32))
    return DecodingGraph(model, (Grammar(model, vocabulary, uniform(phones).for_words(phones), UNKNOWN),))


def _phones_by_frame(shard: Shard) -> list[np.ndarray]:
    """Of each utterance; none if it could not be aligned."""
    found = shard.aligned
    lengths = found.durations.sum(axis=1)
    return np.split(found.phones.repeat(lengths), starts_of(lengths)[found.starts[1:-1]])
