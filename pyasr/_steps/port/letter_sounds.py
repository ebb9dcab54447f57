"""An orthography table from speech: wherever a letter is said, its possible readings compete in the alignment."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, product

from pyasr._base.text import is_noise
from pyasr._lexicon import Variant, Word
from pyasr._lexicon.distinct_letters import told_apart, without_homophones
from pyasr._lexicon.modifiers import ATTACHED
from pyasr._lexicon.orthography import END, START, Rules, matches
from pyasr._lexicon.readings import possible_readings
from pyasr._lexicon.spelling import Phones, letters_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.questions import UNKNOWN
from pyasr._model.tokens import Token
from pyasr._phones import NOISE, SILENCE
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.phone_loop import without_word_boundaries
from pyasr._steps.shards.shard import Shard, Sharded
from pyasr._steps.shards.speech import retranscribed
from pyasr._steps.transforms.fmllr import adapt_speakers
from pyasr._writing import WritingSystem
from pyasr._writing.marks import TIES

ENOUGH_SECONDS = 600
ADAPTATIONS = 2
# The reading in force keeps a rare letter by its head start in votes, and a close call by its favour.
HEAD_START = 3
FAVOUR = 1.3
EDGE_FAVOUR = 2.0  # against a rule for one edge of a word alone
LEAST_OWN_SHARE = 0.05
MOST_KEYS = 3  # in a slot
_LONGEST_RUN = 4

Slot = tuple[str, ...]  # keys that are aligned as one word, each marked with the edges of the real word that it is at
Choice = tuple[Phones, ...]  # a reading for each


def learn_rules(
    speech: Sharded,
    source: AcousticModel,
    words: Mapping[str, Sequence[str]],
    stand_in: Callable[[str], str],
    writing: WritingSystem,
) -> Rules:
    """`words` has the keys of each transcript, and `stand_in` gives the source's unit for a phone."""
    words = {text: [_sounding(key, writing) for key in keys] for text, keys in words.items()}
    readings = possible_readings(Counter(word for keys in words.values() for word in keys if word), writing)
    stand_ins = {phone: stand_in(phone) for phone in {*chain.from_iterable(chain.from_iterable(readings.values()))}}
    readings = {key: _sounding_different(each, stand_ins) for key, each in readings.items()}
    slots = {word: _slots(word, readings) for word in {*chain.from_iterable(words.values())}}
    choices = {slot: _choices(slot, readings) for slot in {*chain.from_iterable(slots.values())}}
    said = {text: [slot for word in keys for slot in slots[word]] for text, keys in words.items()}

    units = (SILENCE, NOISE, *sorted(stand_ins))
    model = source.for_units(units, stand_ins | {SILENCE: SILENCE, NOISE: NOISE}, [UNKNOWN] * len(units))
    model = without_word_boundaries(model.without_network())
    entries = {slot: _entry(slot, each) for slot, each in choices.items()}
    speech = retranscribed(speech, {text: [entries[slot] for slot in row] for text, row in said.items()}, units)
    for _ in range(ADAPTATIONS):
        speech = adapt_speakers(align(speech, model), model)

    votes: dict[str, Counter[Phones]] = defaultdict(Counter)
    for text, place, variant in chain.from_iterable(align(speech, model).gather(_chosen_variants)):
        slot = said[text][place]
        for key, reading in zip(slot, choices[slot][variant], strict=True):
            votes[key][reading] += 1
    return without_homophones(told_apart(elect(readings, votes), {}), filter(None, slots), readings)


def elect(readings: Mapping[str, Sequence[Phones]], votes: Mapping[str, Counter[Phones]]) -> Rules:
    """A rule for each key, and one for a word's edge where letters clearly have more or fewer phones.

    The tree will learn other effects of the edges. A letter gives up a phone of its own for another's only if it was
    hardly ever heard as its own.
    """
    pooled: dict[str, Counter[Phones]] = defaultdict(Counter)
    for key, cast in votes.items():
        pooled[_listed_as(key, readings)] += cast
    rules = {key: _winner(pooled[key], each, each[0], FAVOUR) for key, each in readings.items()}
    taken = Counter(reading for key, reading in rules.items() if len(letters_of(key)) == 1)
    for key, (own, *_) in readings.items():
        merges = len(letters_of(key)) == 1 and taken[rules[key]] > 1 and not taken[own]
        if merges and pooled[key][own] > LEAST_OWN_SHARE * pooled[key].total():
            rules[key] = own
    for key, each in readings.items():
        for edge in (START + key, key + END):
            if edge in votes and edge not in readings:
                winner = _winner(votes[edge], each, rules[key], EDGE_FAVOUR)
                rules |= {edge: winner} if len(winner) != len(rules[key]) else {}
    return rules


def _winner(votes: Counter[Phones], readings: Sequence[Phones], held: Phones, favour: float) -> Phones:
    return max(readings, key=lambda each: favour * votes[each] + HEAD_START if each == held else votes[each])


def _sounding(word: str, writing: WritingSystem) -> str:
    """Without its tones and modifiers, which have no readings. Empty for noise and numbers."""
    letters = "".join(each for each in writing.toneless(word) if each not in ATTACHED + TIES)
    is_spelt = any(each.isalpha() or each in writing.signs for each in letters)
    return letters if is_spelt and not is_noise(word) else ""


def _sounding_different(readings: Sequence[Phones], stand_ins: Mapping[str, str]) -> list[Phones]:
    """Of readings that sound alike to the source, the first."""
    distinct: dict[Phones, Phones] = {}
    for reading in readings:
        distinct.setdefault(tuple(stand_ins[phone] for phone in reading), reading)
    return list(distinct.values())


def _listed_as(key: str, readings: Mapping[str, Sequence[Phones]]) -> str:
    key = key.removeprefix(START)
    return key if key in readings else key.removesuffix(END)


def _slots(word: str, readings: Mapping[str, Sequence[Phones]]) -> list[Slot]:
    """A letter that may be silent shares its neighbour's slot, as no variant can be empty."""
    if not word:
        return [(NOISE,)]
    keys = list(matches(word, readings, _LONGEST_RUN))
    keys[0], keys[-1] = START + keys[0], START * (len(keys) == 1) + keys[-1].removesuffix(END) + END
    slots: list[Slot] = []
    lacks_sound = False
    for key in keys:
        may_be_silent = () in readings.get(_listed_as(key, readings), ())
        if slots and (may_be_silent or lacks_sound) and len(slots[-1]) < MOST_KEYS:
            slots[-1] += (key,)
            lacks_sound &= may_be_silent
        else:
            slots.append((key,))
            lacks_sound = may_be_silent
    return slots


def _choices(slot: Slot, readings: Mapping[str, Sequence[Phones]]) -> list[Choice]:
    every = product(*(readings.get(_listed_as(key, readings), [(NOISE,)]) for key in slot))
    return [choice for choice in every if any(choice)] or [((NOISE,),) * len(slot)]


def _entry(slot: Slot, choices: Sequence[Choice]) -> Word:
    joined = (tuple(chain.from_iterable(choice)) for choice in choices)
    return Word("".join(slot), tuple(Variant(phones, phones) for phones in joined))


def _chosen_variants(shard: Shard) -> list[tuple[str, int, int]]:
    """For each word said: its transcript, its place there, and which of its variants won."""
    return [
        (utterance.text or "", place, variant)
        for utterance, tokens in zip(shard.utterances, shard.tokens_by_utterance(), strict=True)
        for place, variant in dict(tokens[:, [Token.WORD, Token.VARIANT]].tolist()).items()
        if place >= 0
    ]
