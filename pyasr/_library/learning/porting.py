"""Porting: a source model fitted to a new language."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pyasr._base.errors import InputError
from pyasr._corpus import Skipped, Utterance
from pyasr._features import FrontEnd
from pyasr._features.encoder import as_encoder
from pyasr._library.alignment import Alignment, Transcribed
from pyasr._library.alignment.cutting import Cutting
from pyasr._library.inputs import Resources
from pyasr._library.learning.borrowed_parts import labelled
from pyasr._library.learning.calibration import calibrated
from pyasr._library.learning.draft_model import DraftModel
from pyasr._library.learning.estimate import expected_errors
from pyasr._library.learning.gaussians import (
    TRIAL_ROUNDS,
    PortOptions,
    adapt_to_guesses,
    settle_in,
    shards_of,
    specialize,
)
from pyasr._library.learning.hold_out import HeldOut, hold_out
from pyasr._library.learning.learnt import Learnt
from pyasr._library.learning.network_schedule import NetworkSchedule
from pyasr._library.learning.network_trainer import NetworkTrainer
from pyasr._library.learning.phrasing import written_speech
from pyasr._library.learning.port_inputs import PortInputs, PronouncedText
from pyasr._library.learning.pronunciations import Pronunciations
from pyasr._library.learning.source_speech import source_speech
from pyasr._library.learning.stages import Stages
from pyasr._library.learning.trial import Outcome, Trial, target_without
from pyasr._library.learning.untranscribed import Untranscribed, untranscribed_items
from pyasr._library.model import Model
from pyasr._library.recognition import DecodeOptions, Target, own_target
from pyasr._library.recognition.speakers import voice_encoder
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import ONLY_LANGUAGE, SavedModel
from pyasr._model.network import Network
from pyasr._model.own_lm import OwnLm
from pyasr._model.questions import UNKNOWN
from pyasr._steps.align.alignment import align, find_unaligned
from pyasr._steps.decode.ranks import rank_scores_of
from pyasr._steps.decode.recognition import Search
from pyasr._steps.phrases.learning import learn_phrasing
from pyasr._steps.shards.augmentation import augmented, originals, usual_copies, with_copies
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.speech import Item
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
    start: Model  # without its network, as the Gaussians are ported first
    network: Network | None
    whole: Alignment  # it has no paths yet, unless they are fixed
    held_out: HeldOut
    rest: Alignment  # without what is withheld
    skipped: list[Skipped]
    resources: Resources
    for_gaussians: Resources

    def draft(self, gaussians: AcousticModel, target: Target, search: Search) -> DraftModel:
        return DraftModel(replace(self.start._saved, acoustic=gaussians), target, DecodeOptions(search=search))


def port_model(inputs: PortInputs, pronunciations: Pronunciations, plan: PortPlan, resources: Resources) -> Ported:
    """With no utterances, the source is only mapped and pruned."""
    stages = Stages()
    if not inputs.corpus.utterances:
        text = inputs.pronounced(pronunciations)
        saved = _saved(inputs.start(text)._acoustic, inputs, text, inputs.language_model(text))
        return Ported(saved, stages, [], text.missing, text)
    options = _with_copies(plan, inputs)
    with _prepared(inputs, pronunciations, plan, options.copies, resources) as speech:
        lm, start = inputs.language_model(speech.text), speech.start
        pieces = _untranscribed_pieces(speech, lm)
        # The first stage gives the second only an alignment and a projection, so one run of it serves the trial too.
        settled = _stage(stages, "adapting", settle_in, speech.rest, start, options=options)
        if inputs.source_speech is not None:
            heard = source_speech(
                inputs.source_speech, inputs.source._acoustic, speech.text.stand_ins, speech.for_gaussians
            )
            options = replace(options, source_speech=heard)
        model = tempered(
            _stage(stages, "specializing", specialize, speech.whole, settled, start, options=options)._acoustic
        )
        trial = _trial(speech, settled, options)
        schedule = _network_schedule(stages, speech, model, plan, _untranscribed(speech, pieces, model, lm), trial)
        network, guesses = schedule.before_trial(speech.network) if schedule else (None, None)
        outcome = trial.best_weights(network) if trial else None
        if schedule and network:
            model = replace(model, network=schedule.after_trial(network, guesses))
        if schedule and guesses:
            model = tempered(adapt_to_guesses(schedule.trainer.speech, guesses.speech, model, options))
            lm = inputs.language_model(speech.text, guesses.new_text())
        aligned = schedule.trainer.speech if schedule else _roughly_aligned(speech, model)
        lexicon = speech.text.lexicon
        phrasing = learn_phrasing(written_speech(aligned, lexicon, model.front_end.frame_shift), lexicon.writing)
        rank_scores = rank_scores_of(shards_of(speech.whole), model, inputs.corpus.utterances)
        saved = replace(_saved(model, inputs, speech.text, lm), rank_scores=rank_scores)
        by = voice_encoder(saved, speech.resources)
        voices = speaker_embeddings(inputs.corpus.utterances, aligned.workers, by)
    saved = replace(saved, voices=voices, voice_space=by.space_name if by else "", phrasing=phrasing)
    saved = _with_outcome(saved, outcome, speech.held_out) if outcome else saved
    return Ported(saved, stages, speech.skipped, speech.text.missing, speech.text)


def _stage(
    stages: Stages, name: str, stage: Callable[..., Model], speech: Alignment, *models: Model, options: PortOptions
) -> Model:
    known_by = [(each._acoustic, each._saved.detail) for each in models], options
    return models[0]._with(
        stages.run(name, lambda *_: stage(speech, *models, options)._acoustic, shards_of(speech), *known_by)
    )


def _with_copies(plan: PortPlan, inputs: PortInputs) -> PortOptions:
    usual = usual_copies(inputs.corpus.utterances, inputs.source._acoustic.front_end)
    return replace(plan.options, copies=usual if plan.augment is None else plan.augment)


@contextmanager
def _prepared(
    inputs: PortInputs, pronunciations: Pronunciations, plan: PortPlan, copies: int, resources: Resources
) -> Iterator[_Prepared]:
    source, utterances = inputs.source._acoustic, inputs.corpus.utterances
    held_out = hold_out(utterances, pronunciations.writing) if plan.estimate else HeldOut()
    text = None if pronunciations.is_guessed else inputs.pronounced(pronunciations)  # bad input is refused at once
    inputs.check_phone_map()
    items = augmented([Item(each, UNKNOWN) for each in utterances], copies)
    with resources.started() as resources:
        plain = resources.for_gaussians(source.front_end, plan.network.encoder if plan.network else None)
        speech, unreadable = plain.load(items, (), source.front_end)
        text = text or inputs.pronounced(pronunciations.corrected(speech, source, utterances, held_out.tested))
        speech, start = text.transcribe(speech), inputs.start(text)
        skipped = [*inputs.corpus.skipped, *originals(unreadable + find_unaligned(speech, start._acoustic))]
        if plan.mapping == "confusions":
            text = inputs.mapped_by_confusions(text, speech)
            start = inputs.start(text)
        network, start = start._acoustic.network, start._with(start._acoustic.without_network())
        transcribed = Transcribed([item.utterance for item in items], Cutting.none(items), resources)

        def prepared(shards: Sharded) -> Alignment:
            shards = shards if plan.labeller is None else labelled(shards, plan.labeller, start._acoustic)
            return Alignment(_speech=transcribed, _shards=shards, _model=start._acoustic)

        rest = prepared(only(speech, with_copies({each.id for each in utterances} - held_out.withheld)))
        whole = prepared(speech) if held_out.withheld else rest
        yield _Prepared(inputs, text, start, network, whole, held_out, rest, skipped, resources, plain)


def _trial(speech: _Prepared, settled: Model, options: PortOptions) -> Trial | None:
    """With quickly made Gaussians that have not met what is withheld."""
    held, text, inputs = speech.held_out, speech.text, speech.inputs
    target = held.tested and (
        text.target or target_without(held.tested, held.unread, text.said(), inputs.written, text.lexicon)
    )
    if not target:
        return None
    gaussians = tempered(
        specialize(speech.rest, settled, speech.start, replace(options, usual_rounds=TRIAL_ROUNDS))._acoustic
    )
    ids = held.tested
    tested = [each for each in inputs.corpus.utterances if each.id in ids]
    return Trial(held, tested, speech.draft(gaussians, target, Search()), speech.resources)


def _roughly_aligned(speech: _Prepared, model: AcousticModel) -> Sharded:
    """Without the copies, and with no speaker's transform."""
    return align(only(shards_of(speech.whole), {each.id for each in speech.inputs.corpus.utterances}), model)


def _untranscribed_pieces(speech: _Prepared, lm: OwnLm | None) -> list[Utterance]:
    """Their frames are made now, so that audio of no use is refused before any learning."""
    if (corpus := speech.inputs.untranscribed) is None:
        return []
    if lm is None:
        raise InputError(
            "--untranscribed needs words to listen for, and the transcripts have only noises. Give --text."
        )
    items = untranscribed_items(corpus.utterances)
    _, unreadable = speech.for_gaussians.load(items, (), speech.start._acoustic.front_end, need_some=False)
    if len(unreadable) == len(items):
        first = unreadable[0]
        raise InputError(f'none of the audio of --untranscribed can be used. In "{first.id}", {first.reason}.')
    speech.skipped.extend([*corpus.skipped, *unreadable])
    return [item.utterance for item in items]


def _untranscribed(
    speech: _Prepared, pieces: Sequence[Utterance], gaussians: AcousticModel, lm: OwnLm | None
) -> Untranscribed | None:
    if not pieces or lm is None:
        return None
    target = own_target(None, speech.text.lexicon, lm, lm.usual)
    search = Search() if target.joints is not None else Search().for_pieces()  # hours are searched three times
    return Untranscribed(pieces, speech.draft(gaussians, target, search), speech.resources)


def _network_schedule(
    stages: Stages,
    speech: _Prepared,
    gaussians: AcousticModel,
    plan: PortPlan,
    untranscribed: Untranscribed | None,
    trial: Trial | None,
) -> NetworkSchedule | None:
    if plan.network is None:
        return None
    encoder, fixed = plan.network.encoder, plan.options.fixed_labels
    share = as_encoder(encoder).training_share if encoder else 1.0
    trainer = NetworkTrainer(
        stages, shards_of(speech.whole), gaussians, encoder, speech.resources, fixed_labels=fixed, share=share
    )
    return NetworkSchedule(trainer, plan.network.tunes, with_copies(speech.held_out.withheld), trial, untranscribed)


def _saved(model: AcousticModel, inputs: PortInputs, text: PronouncedText, lm: OwnLm | None) -> SavedModel:
    return SavedModel(
        replace(model, languages=(ONLY_LANGUAGE,), spelling=text.pronunciations.spelling),
        {ONLY_LANGUAGE: text.lexicon.to_json()},
        speller=text.pronunciations.speller,
        lm=lm,
        writings={ONLY_LANGUAGE: text.lexicon.writing},
        calibration=inputs.source._saved.calibration,
    )


def _with_outcome(saved: SavedModel, outcome: Outcome, held_out: HeldOut) -> SavedModel:
    lm = saved.lm.with_weights(outcome.weights) if saved.lm and outcome.weights else saved.lm
    if not (errors := expected_errors(outcome.score, held_out.tests)):
        return replace(saved, lm=lm)
    return replace(
        saved,
        lm=lm,
        expected_error=errors[0][0],
        error_range=errors[0][1],
        heard_error=errors[1] if len(errors) > 1 else None,
        new_words=outcome.new_words,
        calibration=calibrated(
            saved.calibration, outcome.examples, outcome.score.cer, is_open=outcome.weights is not None
        ),
    )
