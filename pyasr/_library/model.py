"""`pyasr.Model`: a model as a value. Each step of the papers gives a new one."""

import copy
import os
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from pyasr._base.arrays import read_only
from pyasr._base.checks import Axes
from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._base.threads import one_blas_thread
from pyasr._corpus import Location, Skipped, Utterance
from pyasr._features import check_front_end
from pyasr._guard import MODEL, Guard
from pyasr._lexicon import Lexicon
from pyasr._library.alignment import AlignedUtterance, Alignment, Transcribed
from pyasr._library.alignment.cutting import Cutting
from pyasr._library.arguments import with_common_arguments
from pyasr._library.digest import digest
from pyasr._library.inputs import (
    ChosenModel,
    ModelSource,
    Reader,
    Resources,
    as_model,
    by_voice,
    check_choice,
    check_range,
    choose_languages,
    in_units_of,
    inventory,
    is_bundled,
    map_phones,
    naming_arguments,
    transcribed,
)
from pyasr._library.speech import Speech, warn_of_skipped
from pyasr._library.statistics import Statistics, TreeStatistics
from pyasr._library.tree import Tree
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import ONLY_LANGUAGE, ExpectedError, SavedModel
from pyasr._model.questions import STATES, UNKNOWN
from pyasr._steps.align.alignment import leaf_posteriors
from pyasr._steps.align.timing import SILENCE_BONUS
from pyasr._steps.port.adaptation import UPDATES, Prior, adapt
from pyasr._steps.port.leaf_start import LEAF_STARTS, start_leaves
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.speech import Item, by_item
from pyasr._steps.train.polyphones import collect_polyphones, root_codebooks
from pyasr._steps.train.statistics import TRAININGS
from pyasr._steps.transforms.fmllr import adapt_speakers, with_common_transform

if TYPE_CHECKING:
    from pyasr._library.recognizer import Recognizer


class Gaussians(NamedTuple):
    """A row for each, leaf after leaf."""

    means: np.ndarray
    variances: np.ndarray
    weights: np.ndarray
    leaves: np.ndarray


class Words(NamedTuple):
    """The pronunciations that a command has chosen for its transcripts."""

    lexicon: Lexicon
    language: int
    path: PathLike | None = None


class Model:
    """What `train` and `port` make. Get one from them or from `Model.load`. It never changes."""

    _saved: SavedModel
    _bundled_name: str | None = None
    _weights: PathLike | None = None
    _words: Words | None = None
    _prior: Prior | None = None  # which of its Gaussians learn together, if `with_tree` has found that
    _last_recognizer: "tuple[object, Recognizer] | None" = None  # with what it was made for

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Model comes from pyasr.Model.load(path), pyasr.train or pyasr.port")

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("_saved", "_bundled_name", "_weights", "_words", "_prior")}

    def __repr__(self) -> str:
        model = self._acoustic
        sizes = f"{len(self.phones)} phones, {len(model.transitions):,} leaves, {len(model.mixtures.means):,} Gaussians"
        return f"<Model: {sizes}{' and a network' * (model.network is not None)}, on {model.front_end.name}>"

    @staticmethod
    @with_common_arguments
    def load(path: PathLike, *, weights: PathLike | None = None) -> "Model":
        """Open a model.

        Args:
            path: A file from `train` or `port`, or the name of a bundled model.
        """
        return model_of(as_model(path), str(path) if is_bundled(path) else None)._changed(_weights=weights)

    def save(self, path: PathLike) -> None:
        """Write the model atomically. The same model always gives the same bytes.

        Args:
            path: The file to write. As with `train`, a file in the way that is not pyasr's own is kept, or refused.
        """
        with Guard.of_file(path, MODEL).writing() as draft:
            self._saved.save(draft.file)

    # What it holds

    @property
    def phones(self) -> tuple[str, ...]:
        """The IPA units that the model knows."""
        return self._saved.phones

    @property
    def states(self) -> tuple[tuple[str, int], ...]:
        """Each a unit and a number from 0 to 2: those of silence and of noise, then those of the phones."""
        return tuple((unit, state) for unit in self._acoustic.units for state in range(STATES))

    @property
    def languages(self) -> tuple[str, ...]:
        """The names of the languages that it was trained on."""
        return self._saved.languages

    @property
    def expected_error(self) -> ExpectedError | None:
        """What `port` expects from speech held out, if it did: `wer`, `cer`, and its `words` and `utterances`."""
        return self._saved.expected_error

    @cached_property
    def tree(self) -> Tree:
        """Its polyphone decision tree."""
        return Tree(
            _tree=self._gaussians_alone.tree, _model=self._gaussians_alone, _space=self._space, _layout=self._layout
        )

    @property
    def gaussians(self) -> Gaussians:
        """Read-only arrays: `means` and `variances` [gaussian, dim], and each one's `weights` and `leaves`."""
        own = self._gaussians_alone.mixtures
        return Gaussians(*map(read_only, (own.means, own.variances, own.weights, own.gaussian_codebooks)))

    # What it makes of speech

    @with_common_arguments
    def features(self, speech: Speech, *, listener: Listening = None) -> list[np.ndarray]:
        """For each utterance, [frame, dim]: the front end's frames less the speaker's mean, after the LDA.

        Args:
            speech: It needs no transcripts. An utterance whose audio is of no use gets no frames.
        """
        with self._hearing(speech) as speech:
            items = by_voice(Item(each, UNKNOWN) for each in speech)
            shards, unreadable = speech._resources.load_for(self._acoustic, items)
            found = {item.utterance: own for item, own in by_item(items, shards, _features, self._acoustic, "features")}
        warn_of_skipped(unreadable)
        return [found[each] for each in speech]

    def log_likelihoods(self, features: ArrayLike) -> np.ndarray:
        """[frame, leaf], under the Gaussians alone.

        Args:
            features: [frame, dim], from `features` or from an item of an alignment.
        """
        mixtures = self._acoustic.mixtures
        return mixtures.core.log_likelihoods(Axes(dim=mixtures.dim).floats("features", features, "frame dim"))

    @with_common_arguments
    def align(
        self,
        speech: Speech | Alignment,
        *,
        language: str | None = None,
        adapt: bool = True,
        network: bool = True,
        silence_bonus: float = SILENCE_BONUS,
        listener: Listening = None,
    ) -> Alignment:
        """Find the best path through each transcript, of any length.

        Args:
            speech: Transcribed speech; or an alignment to make again, which starts from its speakers' transforms.
            language: Which language of a multilingual model is spoken.
            adapt: First estimate each speaker's fMLLR.
            network: Let the model's network, if it has one, score beside the Gaussians.
            silence_bonus: Added to the log-likelihood of each frame of silence. Training does better with 2.
        """
        check_range("`silence_bonus`", silence_bonus, -100, 100)
        model = self._acoustic if network else self._acoustic.without_network()
        if silence_bonus != model.silence_bonus:
            model = replace(model, silence_bonus=silence_bonus)
        if isinstance(speech, Alignment):
            return speech._realigned(model, speech._speech.resources.with_weights(self._weights), adapt=adapt)
        with self._hearing(speech) as started, naming_arguments(["language"]):
            unaligned = Alignment._of(
                self._transcribed(started, language), replace(model, network=self._acoustic.network)
            )
            aligned = unaligned._realigned(model, started._resources, adapt=adapt)
            skipped = aligned._awaited()._skipped()
        if self._words is None:  # a command lists them in a file
            warn_of_skipped(skipped)
        return replace(aligned, _calibration=self._saved.calibration)

    def posteriors(self, aligned: AlignedUtterance, *, scale: float = 1.0) -> np.ndarray:
        """[frame, leaf], by forward-backward over all paths through the transcript, under the Gaussians alone.

        Args:
            aligned: An item of an alignment, for its words and its adapted features.
            scale: Log probabilities are multiplied by it. Successive frames overlap, so with 1 they are very sure.
        """
        check_range("`scale`", scale, 1e-3, 100)
        _check_kind(aligned, AlignedUtterance, "an item of an alignment")
        if _space_of(aligned._model) != self._space:
            raise InputError("this alignment is of another model, with other phones or features. Align with this one.")
        model = replace(self._acoustic, network=None, silence_bonus=aligned._model.silence_bonus)
        parts = (leaf_posteriors(item, own.features, model, scale) for item, own in aligned._pieces())
        return np.concatenate([np.zeros((0, len(model.transitions)), np.float32), *parts])

    @with_common_arguments
    def fmllr(self, aligned: Alignment, *, listener: Listening = None) -> Alignment:
        """The same paths, with each speaker's transform estimated anew for these Gaussians.

        Args:
            aligned: The speech.
        """
        model = self._acoustic.without_network()
        with _alignment(aligned)._for(model) as shards:
            return aligned._with(adapt_speakers(shards, model), model, "adapting-to-speakers")

    @with_common_arguments
    def accumulate(self, aligned: Alignment, *, training: str = "viterbi", listener: Listening = None) -> Statistics:
        """The statistics of its Gaussians and transitions. A state that is held for long counts as four frames.

        Args:
            aligned: The speech.
            training: Frames go to the states of the best path ("viterbi"), or of all paths ("forward-backward").
        """
        check_choice("`training`", training, TRAININGS)
        with _alignment(aligned)._for(self._gaussians_alone) as shards, aligned._as_stage(shards, "statistics"):
            sums = shards.total(TRAININGS[training], self._gaussians_alone)
            return Statistics(_sums=sums, _layout=self._layout, _jobs=shards.workers.jobs)

    @with_common_arguments
    def tree_statistics(
        self, aligned: Alignment, *, context: int | None = None, listener: Listening = None
    ) -> TreeStatistics:
        """The statistics of each polyphone state, for both criteria.

        Args:
            aligned: The speech.
            context: Phones on each side: 1 or 2; by default as many as its tree asks about.
        """
        context = max(self._acoustic.tree.context, 1) if context is None else context
        check_choice("`context`", context, (1, 2))
        with _alignment(aligned)._for(self._gaussians_alone) as shards, aligned._as_stage(shards, "statistics"):
            codebooks, jobs = root_codebooks(self._gaussians_alone), shards.workers.jobs
            seen = collect_polyphones(shards, self._acoustic.projection, context, codebooks)
        counted = digest(codebooks.mixtures)
        return TreeStatistics(_polyphones=seen, _context=context, _space=self._space, _codebooks=counted, _jobs=jobs)

    # New models

    @with_common_arguments
    def for_lexicon(
        self,
        lexicon: PathLike,
        *,
        phone_map: PathLike | None = None,
        alphabet: str = "ipa",
        encoding: str | None = None,
    ) -> "Model":
        """The model for a new language, with its words and no others. Each phone gets a copy of its stand-in's leaves.

        Args:
            lexicon: A file of pronunciations.
        """
        with naming_arguments(given := locals()):
            words = Reader.of(given).lexicon(lexicon)
            stand_ins = map_phones(self._acoustic, inventory([words]), phone_map, encoding)
        mapped = self._for_language(stand_ins)._unshared()
        saved = replace(
            mapped._saved,
            acoustic=replace(mapped._acoustic, languages=(ONLY_LANGUAGE,)),
            lexicons={ONLY_LANGUAGE: words.to_json()},
            writings={ONLY_LANGUAGE: words.writing},
        )
        return mapped._changed(_saved=saved)

    @with_common_arguments
    def adapted(self, statistics: Statistics, *, update: str = "mllr+map", listener: Listening = None) -> "Model":
        """With its Gaussians moved towards the speech. They are the prior, whichever model collected the statistics.

        Args:
            statistics: From `accumulate`.
            update: "mllr+map", "mllr", "map", or "ml", which trusts the speech alone.
        """
        check_choice("`update`", update, UPDATES)
        _check_kind(statistics, Statistics, "the result of `Model.accumulate`")
        if statistics._layout != self._layout:
            raise InputError(
                "these statistics are of another model, with other features or another tree. Collect them anew."
            )
        prior = self._prior or Prior.of(self._gaussians_alone, self._gaussians_alone.tree, None)
        with one_blas_thread():
            model = adapt(
                replace(prior, model=self._gaussians_alone, threads=statistics._jobs), statistics._sums, update
            )
        return self._with_new_gaussians(model)._changed(_prior=self._prior)

    @with_common_arguments
    def with_tree(self, tree: Tree, *, leaf_start: str = "source", listener: Listening = None) -> "Model":
        """With a copy of Gaussians for each of the tree's leaves. Leaves of a grown tree then learn from similar ones.

        Args:
            tree: Pruned or grown from this model's.
            leaf_start: A grown tree's leaves start from their "parent"; from the "source" speech of their polyphones,
                which an unadapted multilingual model remembers; or from the "larger" of source and target speech.
        """
        check_choice("`leaf_start`", leaf_start, LEAF_STARTS)
        _check_kind(tree, Tree, "a pyasr.Tree")
        if tree._layout != self._layout:
            raise InputError(
                "this tree is of another model, and its leaves name other Gaussians. Use this one's `tree`."
            )
        statistics = tree._statistics
        with one_blas_thread():
            if statistics is None:
                prior = Prior.of(self._gaussians_alone, tree._tree, None)
                model = prior.model
            else:
                prior = Prior.of(self._gaussians_alone, tree._tree, statistics._polyphones, statistics._jobs)
                model = start_leaves(prior.model, self._saved.detail, statistics._polyphones, leaf_start)
        return self._with(replace(model, network=self._acoustic.network))._changed(_prior=prior)

    def with_gaussians(
        self, *, means: ArrayLike | None = None, variances: ArrayLike | None = None, weights: ArrayLike | None = None
    ) -> "Model":
        """With other arrays in place of those of `gaussians`.

        Args:
            means: [gaussian, dim].
            variances: [gaussian, dim], above 0.
            weights: [gaussian]. Those of each leaf are scaled to add up to 1.
        """
        own = self._gaussians_alone.mixtures
        axes = Axes(gaussian=len(own.means), dim=own.dim)
        if means is not None:
            own = replace(own, means=axes.floats("means", means, "gaussian dim", -1e9, 1e9).copy())
        if variances is not None:
            own = replace(own, variances=axes.floats("variances", variances, "gaussian dim", 1e-9, 1e9).copy())
        if weights is not None:
            if not own.by_distribution(weights := axes.floats("weights", weights, "gaussian", 0)).all():
                raise InputError("the weights of a leaf are all 0: give each leaf some.")
            own = replace(own, weights=own.normalized(weights))
        return self._with_new_gaussians(replace(self._gaussians_alone, mixtures=own))._changed(_prior=self._prior)

    @with_common_arguments
    def with_common_fmllr(self, aligned: Alignment, *, listener: Listening = None) -> "Model":
        """With the best single transform for all the speakers folded into its LDA. A new speaker starts from that.

        Args:
            aligned: The speech.
        """
        with _alignment(aligned)._for(self._acoustic) as shards, aligned._as_stage(shards, "adapting-to-speakers"):
            projection = with_common_transform(shards, self._acoustic.without_network()).projection
        return self._with(replace(self._acoustic, projection=projection))._changed(_prior=self._prior)

    @with_common_arguments
    def transcribe(
        self,
        samples: ArrayLike,
        rate: float,
        *,
        lexicon: PathLike | None = None,
        lm: PathLike | None = None,
        language: str | None = None,
        adapt: bool = True,
        weights: PathLike | None = None,
        jobs: int | None = None,
        listener: Listening = None,
    ) -> str:
        """The words in one recording of any length, as `decode` finds them in a file with the same samples.

        Its `Recognizer` is kept for the next call with the same arguments, unless one of their files changes.

        Args:
            samples: Floats with full scale at 1, or integers at their type's. Channels, as rows or columns, are mixed.
            rate: Samples a second.
            lexicon: A file of pronunciations in IPA, in place of those that the model keeps.
            lm: An ARPA language model, in place of the one that the model keeps.
            language: Which language of a multilingual model is spoken.
            adapt: Adapt to the speaker in a first pass.
        """
        from pyasr._library.recognition import DecodeOptions, Wanted
        from pyasr._library.recognizer import Recognizer, one_recording

        speech = one_recording(samples, rate, self._acoustic, Resources(weights or self._weights, jobs))
        if not speech:
            return ""
        options = DecodeOptions(lexicon=lexicon, lm=lm, language=language, adapt=adapt)
        key = options, rate, [Location(os.fspath(path)).stamp() for path in (lexicon, lm) if path is not None]
        if (last := self._last_recognizer) is None or last[0] != key:
            last = self._last_recognizer = key, Recognizer._of(opened(self, speech)._changed(_weights=None), options)
        return last[1]._results(speech, Wanted.TEXT, is_corpus=False)[0].text

    # For the rest of the library

    @property
    def _acoustic(self) -> AcousticModel:
        return self._saved.acoustic

    @cached_property
    def _gaussians_alone(self) -> AcousticModel:
        """The Gaussians alone, with a codebook for each leaf."""
        model = self._acoustic.without_network()
        numbers = model.tree.nodes[model.tree.leaves, 1], model.mixtures.codebooks
        is_so = all(np.array_equal(each, np.arange(len(model.mixtures.sizes))) for each in numbers)
        return model if is_so else model.with_tree(model.tree)

    @cached_property
    def _space(self) -> str:
        return _space_of(self._acoustic)

    @cached_property
    def _layout(self) -> str:
        """Models that agree in this can use each other's statistics and trees."""
        return digest((self._space, self._gaussians_alone.tree, self._gaussians_alone.mixtures.codebook_starts))

    def _changed(self, **fields: Any) -> "Model":
        model = copy.copy(self)
        vars(model).update(fields)
        return model

    def _with(self, acoustic: AcousticModel, **others: Any) -> "Model":
        """What was measured of the old model no longer holds."""
        saved = replace(
            self._saved,
            acoustic=acoustic,
            expected_error=None,
            error_range=None,
            heard_error=None,
            new_words=None,
            rank_scores=None,
            **others,
        )
        return self._changed(_saved=saved, _bundled_name=None, _prior=None)

    def _with_new_gaussians(self, model: AcousticModel) -> "Model":
        """The detail would draw them back to the source's."""
        return self._with(replace(model, network=self._acoustic.network), detail=None)

    def _with_other_mixtures(self, model: AcousticModel) -> "Model":
        """For the same leaves, which still learn from similar ones. No Gaussian is a copy of another any more."""
        covariance = self._prior.covariance if self._prior else None
        prior = replace(Prior.of(model, model.tree, None), covariance=covariance)
        return self._with_new_gaussians(model)._changed(_prior=prior)

    def _for_language(self, stand_ins: dict[str, str]) -> "Model":
        """Over a new language's units, with no words yet. Units with one stand-in share its leaves."""
        source, detail, units = self._acoustic, self._saved.detail, tuple(stand_ins)
        detail = detail and detail.for_units(units, [source.units.index(stand_ins[unit]) for unit in units])
        model = source.for_units(units, stand_ins, [UNKNOWN] * len(units))
        return model_of(SavedModel(model, {}, detail, calibration=self._saved.calibration))._changed(
            _weights=self._weights
        )

    def _unshared(self) -> "Model":
        return self._with(self._acoustic.with_tree(self._acoustic.tree.unshared()))

    def _for_words(self, words: Words, stand_ins: dict[str, str]) -> "Model":
        """To align with a lexicon that it does not keep."""
        return self._with(self._acoustic.for_units(tuple(stand_ins), stand_ins))._changed(_words=words)

    def _chosen(self, reader: Reader) -> ChosenModel:
        return ChosenModel(self._saved, self._bundled_name is not None, reader)

    def _hearing(self, speech: Speech) -> AbstractContextManager[Speech]:
        _check_kind(speech, Speech, "pyasr.Speech, as from pyasr.Speech.read(path)")
        if self._words is None:  # a command has checked it
            check_front_end(self._acoustic.front_end, speech)
        return speech._started(self._weights)

    def _aligned(self, speech: Transcribed, *, adapt: bool) -> Alignment:
        """As `align`, on running workers and with no warning."""
        model = replace(self._acoustic, silence_bonus=SILENCE_BONUS)
        aligned = Alignment._of(speech, model)._realigned(model, speech.resources, adapt=adapt)._awaited()
        return replace(aligned, _calibration=self._saved.calibration)

    def _transcribed(self, speech: Speech, language: str | None) -> Transcribed:
        if not (said := [each for each in speech if each.text is not None]):
            raise InputError("none of the speech has a transcript, and alignment needs one.")
        if (words := self._words) is None:
            chosen = self._chosen(Reader())
            number = chosen.language_number(language)
            if (known := chosen.lexicon(None, number, (each.text or "" for each in said))) is None:
                raise InputError("the model has several languages: give `language`, or call `for_lexicon` first.")
            words = Words(in_units_of(self._acoustic, chosen.in_letters(known, None, number)), number)
        items, missing = transcribed(said, words.lexicon, words.path, words.language)
        items = [replace(item, written=tuple(words.lexicon.as_written(item.utterance.text or ""))) for item in items]
        untold = [Skipped(each.id, "has no transcript") for each in speech if each.text is None]
        return Transcribed(list(speech), Cutting.none(items), speech._resources, untold, missing)


def _space_of(model: AcousticModel) -> str:
    """Models that agree in this have the same features and units."""
    return digest((model.front_end, model.projection, model.units))


def _features(shard: Shard, model: AcousticModel) -> list[np.ndarray]:
    return np.split(shard.features(model.projection), shard.block.starts[1:-1])


def _check_kind(given: object, kind: type, wanted: str) -> None:
    if not isinstance(given, kind):
        raise InputError(f"this takes {wanted}, and was given {type(given).__name__}.")


def _alignment(given: Alignment) -> Alignment:
    _check_kind(given, Alignment, "the result of `Model.align`")
    return given


def model_of(saved: SavedModel, bundled_name: str | None = None) -> Model:
    model = object.__new__(Model)
    model._saved, model._bundled_name = saved, bundled_name
    return model


def opened(
    model: Model | PathLike,
    utterances: Sequence[Utterance] = (),
    gaussians_of: str | None = None,
    weights: PathLike | None = None,
) -> Model:
    """What a command's `model` stands for with these utterances, which choose among a bundled model's twins."""
    source = source_of(model)
    saved = as_model(source, utterances)
    if gaussians_of is not None:
        names = choose_languages("--gaussians-of", gaussians_of, saved.languages)
        saved = replace(saved, acoustic=saved.acoustic.of_languages(names))
    check_front_end(saved.acoustic.front_end, utterances)
    weights = model._weights if weights is None and isinstance(model, Model) else weights
    return model_of(saved, str(source) if is_bundled(source) else None)._changed(_weights=weights)


@overload
def source_of(model: Model | PathLike) -> ModelSource: ...
@overload
def source_of(model: None) -> None: ...
def source_of(model: Model | PathLike | None) -> ModelSource | None:
    """What a command's model argument stands for. A bundled model is its name, whichever way it was given."""
    return (model._bundled_name or model._saved) if isinstance(model, Model) else model
