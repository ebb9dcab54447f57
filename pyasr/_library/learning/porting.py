"""Porting: a source model fitted to a new language."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pyasr._base.errors import InputError
from pyasr._base.progress import as_one_step
from pyasr._corpus import Skipped
from pyasr._features import FrontEnd, with_weights
from pyasr._library.inputs import Resources, open_speech
from pyasr._library.learning.adapted_speech import AdaptedSpeech
from pyasr._library.learning.borrowed_parts import labelled
from pyasr._library.learning.estimate import expected_error
from pyasr._library.learning.hold_out import HeldOut, hold_out
from pyasr._library.learning.learnt import ONLY_LANGUAGE, Learnt
from pyasr._library.learning.port_inputs import PortInputs, PronouncedText
from pyasr._library.learning.ported_network import Schooling
from pyasr._library.learning.pronunciations import Pronunciations
from pyasr._library.learning.stages import Stages
from pyasr._library.learning.teacher import Teacher
from pyasr._library.learning.trial import Outcome, Trial, target_without
from pyasr._library.learning.untranscribed import untranscribed_items
from pyasr._library.recognition import Target, own_target
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import SavedModel
from pyasr._model.own_lm import OwnLm
from pyasr._model.questions import UNKNOWN
from pyasr._steps.align.alignment import find_unaligned
from pyasr._steps.port.porting import TRIAL_ROUNDS, PortOptions, Source, adapt_to_guesses, settle_in, specialize
from pyasr._steps.shards.augmentation import augmented, originals, usual_copies, with_copies
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.speech import Item, load_speech
from pyasr._steps.shards.subsets import only
from pyasr._steps.train.estimation import tempered
from pyasr._steps.voices.embeddings import speaker_embeddings

MAPPINGS = ("ipa", "confusions")


@dataclass(frozen=True)
class NetworkPlan:
    encoder: FrontEnd | None
    tunes: bool


@dataclass(frozen=True)
class PortPlan:
    """How to learn from the speech."""

    options: PortOptions
    mapping: str
    labeller: AcousticModel | None
    augment: int | None  # None: as many copies as so much speech calls for
    estimate: bool
    network: NetworkPlan | None


@dataclass(frozen=True)
class Ported(Learnt):
    text: PronouncedText


@dataclass(frozen=True)
class _Prepared:
    """The speech with its phones, and the source model over them."""

    inputs: PortInputs
    text: PronouncedText
    start: Source
    whole: Sharded
    held_out: HeldOut
    rest: Sharded  # without what is withheld
    skipped: list[Skipped]
    front_end: FrontEnd  # the source's, with its weights
    resources: Resources

    def beside(self, items: Sequence[Item]) -> tuple[Sharded, list[Skipped]]:
        """Other speech, on the same workers."""
        return load_speech(self.whole.workers, items, (), self.front_end, self.resources.feature_cache)


def port_model(inputs: PortInputs, pronunciations: Pronunciations, plan: PortPlan, resources: Resources) -> Ported:
    """With no utterances, the source is only mapped and pruned."""
    stages = Stages()
    if not inputs.corpus.utterances:
        text = inputs.pronounced(pronunciations)
        start = inputs.start(text)
        saved = _saved(replace(start.model, network=start.network), text, inputs.language_model(text))
        return Ported(saved, stages, [], text.missing, text)
    options = _with_copies(plan, inputs)
    with _prepared(inputs, pronunciations, plan, options.copies, resources) as speech:
        lm = inputs.language_model(speech.text)
        untranscribed = _untranscribed(speech, lm)
        # The first stage gives the second only an alignment and a projection, so one run of it serves the trial too.
        settled = stages.run("adapting", settle_in, speech.rest, speech.start.model, options)
        model = tempered(stages.run("specializing", specialize, speech.whole, settled, speech.start, options))
        trial = _trial(speech, settled, options)
        schooling = _schooling(stages, speech, model, plan, untranscribed, trial)
        network, guesses = schooling.before_trial(speech.start.network) if schooling else (None, None)
        outcome = trial.best_weights(network) if trial else None
        if schooling and network:
            model = replace(model, network=schooling.after_trial(network, guesses))
        if schooling and guesses:
            model = tempered(adapt_to_guesses(schooling.teacher.speech, guesses.speech, model, options))
            lm = inputs.language_model(speech.text, guesses.new_text())
        voices = speaker_embeddings(inputs.corpus.utterances, speech.whole.workers.jobs)
    saved = replace(_saved(model, speech.text, lm), voices=voices)
    saved = _with_outcome(saved, outcome, speech.held_out) if outcome else saved
    return Ported(saved, stages, speech.skipped, speech.text.missing, speech.text)


def _with_copies(plan: PortPlan, inputs: PortInputs) -> PortOptions:
    usual = usual_copies(inputs.corpus.utterances, inputs.source.acoustic.front_end)
    return replace(plan.options, copies=usual if plan.augment is None else plan.augment)


@contextmanager
def _prepared(
    inputs: PortInputs, pronunciations: Pronunciations, plan: PortPlan, copies: int, resources: Resources
) -> Iterator[_Prepared]:
    source, utterances = inputs.source.acoustic, inputs.corpus.utterances
    held_out = hold_out(utterances, pronunciations.writing) if plan.estimate else HeldOut()
    text = None if pronunciations.is_guessed else inputs.pronounced(pronunciations)  # bad input is refused at once
    inputs.check_phone_map()
    items = augmented([Item(each, UNKNOWN) for each in utterances], copies)
    plain = resources.for_gaussians(source.front_end, plan.network.encoder if plan.network else None)
    with open_speech(items, (), source.front_end, plain) as (speech, unreadable):
        text = text or inputs.pronounced(pronunciations.corrected(speech, source, utterances, held_out.tested))
        speech, start = text.transcribe(speech), inputs.start(text)
        skipped = [*inputs.corpus.skipped, *originals(unreadable + find_unaligned(speech, start.model))]
        if plan.mapping == "confusions":
            text = inputs.mapped_by_confusions(text, speech)
            start = inputs.start(text)
        rest = _labelled(only(speech, with_copies({each.id for each in utterances} - held_out.withheld)), plan, start)
        whole = _labelled(speech, plan, start) if held_out.withheld else rest
        front_end = with_weights(source.front_end, plain.weights)
        yield _Prepared(inputs, text, start, whole, held_out, rest, skipped, front_end, resources)


def _labelled(speech: Sharded, plan: PortPlan, start: Source) -> Sharded:
    return speech if plan.labeller is None else labelled(speech, plan.labeller, start.model)


def _trial(speech: _Prepared, settled: AcousticModel, options: PortOptions) -> Trial | None:
    """With quickly made Gaussians that have not met what is withheld."""
    held, text, inputs = speech.held_out, speech.text, speech.inputs
    target = held.tested and (
        text.target or target_without(held.tested, held.withheld, text.said(), inputs.written, text.lexicon)
    )
    if not target:
        return None
    gaussians = tempered(specialize(speech.rest, settled, speech.start, replace(options, rounds=TRIAL_ROUNDS)))
    tested = [each for each in inputs.corpus.utterances if each.id in held.tested]
    heard, _ = speech.beside([Item(each, UNKNOWN) for each in tested])
    with as_one_step("Adapting to held-out speech"):
        return Trial(held, tested, AdaptedSpeech.of(heard, gaussians, target, speech.resources))


def _untranscribed(speech: _Prepared, lm: OwnLm | None) -> tuple[Sharded, Target] | None:
    """With what to listen for in it."""
    if (corpus := speech.inputs.untranscribed) is None:
        return None
    if lm is None:
        raise InputError(
            "--untranscribed needs words to listen for, and the transcripts have only noises. Give --text."
        )
    items = untranscribed_items(corpus.utterances)
    heard, unreadable = speech.beside(items)
    if len(unreadable) == len(items):
        first = unreadable[0]
        raise InputError(f'none of the audio of --untranscribed can be used. In "{first.id}", {first.reason}.')
    speech.skipped.extend([*corpus.skipped, *unreadable])
    return heard, own_target(None, speech.text.lexicon, lm, lm.usual)


def _schooling(
    stages: Stages,
    speech: _Prepared,
    gaussians: AcousticModel,
    plan: PortPlan,
    untranscribed: tuple[Sharded, Target] | None,
    trial: Trial | None,
) -> Schooling | None:
    if plan.network is None:
        return None
    adapted = None
    if untranscribed is not None:
        heard, target = untranscribed
        adapted = AdaptedSpeech.of(heard, gaussians, target, speech.resources)
    teacher = Teacher(
        stages, speech.whole, gaussians, plan.network.encoder, speech.resources, fixed_labels=plan.options.fixed_labels
    )
    return Schooling(teacher, plan.network.tunes, with_copies(speech.held_out.withheld), trial, adapted)


def _saved(model: AcousticModel, text: PronouncedText, lm: OwnLm | None) -> SavedModel:
    return SavedModel(
        replace(model, languages=(ONLY_LANGUAGE,), spelling=text.pronunciations.spelling),
        {ONLY_LANGUAGE: text.lexicon.to_json()},
        speller=text.pronunciations.speller,
        lm=lm,
        writings={ONLY_LANGUAGE: text.lexicon.writing},
    )


def _with_outcome(saved: SavedModel, outcome: Outcome, held_out: HeldOut) -> SavedModel:
    expected, error_range = expected_error(outcome.score, held_out.covers)
    lm = saved.lm.with_weights(outcome.weights) if saved.lm and outcome.weights else saved.lm
    return replace(saved, lm=lm, expected_error=expected, error_range=error_range)
