"""Porting: a source model fitted to a new language."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pyasr._corpus import Skipped, Utterance
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import ExpectedError, SavedModel
from pyasr._model.questions import UNKNOWN
from pyasr._pipelines.inputs import Resources, open_speech
from pyasr._pipelines.learning.borrowed_parts import labelled
from pyasr._pipelines.learning.estimate import hold_out, measure_error, target_without
from pyasr._pipelines.learning.learnt import ONLY_LANGUAGE, Learnt
from pyasr._pipelines.learning.port_inputs import PortInputs, PronouncedText
from pyasr._pipelines.learning.pronunciations import Pronunciations
from pyasr._pipelines.learning.stages import Stages
from pyasr._steps.align.alignment import find_unaligned
from pyasr._steps.port.porting import TRIAL_ROUNDS, PortOptions, Source, settle_in, specialize
from pyasr._steps.shards.augmentation import augmented, originals, usual_copies, with_copies
from pyasr._steps.shards.shard import Speech
from pyasr._steps.shards.speech import Item
from pyasr._steps.shards.subsets import only
from pyasr._steps.train.estimation import tempered

MAPPINGS = ("ipa", "confusions")


@dataclass(frozen=True)
class PortPlan:
    """How to learn from the speech."""

    options: PortOptions
    mapping: str
    labeller: AcousticModel | None
    augment: int | None  # None: as many copies as so much speech calls for
    estimate: bool


@dataclass(frozen=True)
class Ported(Learnt):
    text: PronouncedText


@dataclass(frozen=True)
class _Prepared:
    """The speech with its phones, and the source model over them."""

    text: PronouncedText
    start: Source
    utterances: Sequence[Utterance]  # of the speech, copies too
    whole: Speech
    held_out: frozenset[str]
    rest: Speech  # without what is held out
    skipped: list[Skipped]


def port_model(inputs: PortInputs, pronunciations: Pronunciations, plan: PortPlan, resources: Resources) -> Ported:
    """With no utterances, the source is only mapped and pruned."""
    stages = Stages()
    if not inputs.corpus.utterances:
        text = inputs.pronounced(pronunciations)
        return Ported(_saved(inputs.start(text).model, text, inputs), stages, [], text.missing, text)
    options = _with_copies(plan, inputs)
    with _prepared(inputs, pronunciations, plan, options.copies, resources) as speech:
        # The first stage gives the second only an alignment and a projection, so one run of it serves the trial too.
        settled = stages.run("adapting", settle_in, speech.rest, speech.start.model, options)
        model = tempered(stages.run("specializing", specialize, speech.whole, settled, speech.start, options))
        expected = _expected_error(speech, settled, inputs, options)
    saved = _saved(model, speech.text, inputs, expected)
    return Ported(saved, stages, speech.skipped, speech.text.missing, speech.text)


def _with_copies(plan: PortPlan, inputs: PortInputs) -> PortOptions:
    usual = usual_copies(inputs.corpus.utterances, inputs.source.acoustic.front_end)
    return replace(plan.options, copies=usual if plan.augment is None else plan.augment)


@contextmanager
def _prepared(
    inputs: PortInputs, pronunciations: Pronunciations, plan: PortPlan, copies: int, resources: Resources
) -> Iterator[_Prepared]:
    source, utterances = inputs.source.acoustic, inputs.corpus.utterances
    held_out = hold_out(utterances) if plan.estimate else frozenset()
    text = None if pronunciations.is_guessed else inputs.pronounced(pronunciations)  # bad input is refused at once
    inputs.check_phone_map()
    items = augmented([Item(each, UNKNOWN) for each in utterances], copies)
    with open_speech(items, (), source.front_end, resources) as (speech, unreadable):
        text = text or inputs.pronounced(pronunciations.corrected(speech, source, utterances, held_out))
        speech, start = text.transcribe(speech), inputs.start(text)
        skipped = [*inputs.corpus.skipped, *originals(unreadable + find_unaligned(speech, start.model))]
        if plan.mapping == "confusions":
            text = inputs.mapped_by_confusions(text, speech)
            start = inputs.start(text)
        rest = _labelled(only(speech, with_copies({each.id for each in utterances} - held_out)), plan, start)
        whole = _labelled(speech, plan, start) if held_out else rest
        yield _Prepared(text, start, [item.utterance for item in items], whole, held_out, rest, skipped)


def _labelled(speech: Speech, plan: PortPlan, start: Source) -> Speech:
    return speech if plan.labeller is None else labelled(speech, plan.labeller, start.model)


def _expected_error(
    speech: _Prepared, settled: AcousticModel, inputs: PortInputs, options: PortOptions
) -> ExpectedError | None:
    """Of a quickly made model that has not met what is held out."""
    held, text = speech.held_out, speech.text
    if not (held and (target := text.target or target_without(held, text.said(), inputs.written, text.lexicon))):
        return None
    trial = specialize(speech.rest, settled, speech.start, replace(options, rounds=TRIAL_ROUNDS))
    return measure_error(speech.whole, speech.utterances, held, tempered(trial), target)


def _saved(
    model: AcousticModel, text: PronouncedText, inputs: PortInputs, expected: ExpectedError | None = None
) -> SavedModel:
    return SavedModel(
        replace(model, languages=(ONLY_LANGUAGE,), spelling=text.pronunciations.spelling),
        {ONLY_LANGUAGE: text.lexicon.to_json()},
        speller=text.pronunciations.speller,
        lm=inputs.language_model(text),
        expected_error=expected,
        writings={ONLY_LANGUAGE: text.lexicon.writing},
    )
