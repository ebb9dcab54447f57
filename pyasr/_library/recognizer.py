"""`pyasr.Recognizer`: from speech to words, in a first pass that adapts and a last one that keeps lattices."""

import copy
import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType

from numpy.typing import ArrayLike

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._base.progress import Listening
from pyasr._base.text import is_noise
from pyasr._core import decoder
from pyasr._corpus import Corpus, ReturnedDraft, Skipped, Utterance
from pyasr._corpus.audio.samples import in_memory, one_channel, whole_rate
from pyasr._features import check_front_end
from pyasr._lexicon import Lexicon, Word
from pyasr._library.arguments import with_common_arguments
from pyasr._library.inputs import (
    ChosenModel,
    Reader,
    Resources,
    by_voice,
    check_range,
    choose_languages,
    naming_arguments,
    words_of,
)
from pyasr._library.model import Model, opened
from pyasr._library.recognition import DecodeOptions, MappedModel, Result, SearchedPiece, Wanted
from pyasr._library.recognition.mapped_model import map_to_languages, map_to_targets
from pyasr._library.recognition.returned import with_draft
from pyasr._library.recognition.speakers import Cut, Speakers, cut_into_turns
from pyasr._library.recognition.targets import listed_targets, phone_target, word_target
from pyasr._library.recognition.transcription import Transcriber, transcribe_shard
from pyasr._library.speech import Speech, speech_of
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import SavedModel
from pyasr._model.questions import UNKNOWN
from pyasr._model.scorer import GaussianScorer, Scorer
from pyasr._steps.align.alignment import align
from pyasr._steps.decode.open_words import LATTICE_BEAM
from pyasr._steps.decode.phone_loop import phone_search
from pyasr._steps.decode.ranks import estimate_rank_scores
from pyasr._steps.decode.recognition import (
    DecodingGraph,
    Search,
    by_ranks,
    first_pass,
    guess,
    last_pass,
    quick_first_pass,
    with_checked_words,
)
from pyasr._steps.decode.self_training import USUAL_ROUNDS, learn_from_guesses
from pyasr._steps.decode.steady_noise import without_steady_noise
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.speech import Item

_WHOLE_RESULT = Wanted.CONFIDENCES | Wanted.LATTICES

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FirstPass:
    """Speech with its speakers' transforms. It serves any recognizer with the same Gaussians."""

    cuts: Mapping[Utterance, Cut]
    items: Sequence[Item]  # the pieces
    shards: Sharded
    unreadable: Sequence[Skipped]
    resources: Resources
    scorers: tuple[Scorer, ...]  # that it has learnt, as a DecodingGraph takes them


class Recognizer:
    """Built once for a model and its words. It does not change, and threads may share it.

    Args:
        model: A `Model`, its file, or a bundled name.
        lexicon: A file of pronunciations in IPA, in place of those that the model keeps.
        lm: An ARPA language model, in place of the one that the model keeps.
        vocabulary: "open" puts new words together from pieces, and "closed" hears only the lexicon's.
        language: Which language of a multilingual model is spoken.
        phones: Recognize phones as words, with no language model.
        lm_weight: The weight of the language model against the acoustics.
        word_penalty: The cost of each word: raise it for fewer insertions.
        beam: How far behind the best a path may fall: wider is slower.
        max_active: About how many phones of words the search follows in a frame: beyond that, it narrows the beam.
        adapt: Adapt to each speaker in a first pass.
        weights: A folder with the encoder's weights, in place of a download.
        jobs: Threads for each call of `recognize`; by default one for each core. It changes no result.
    """

    def __init__(
        self,
        model: Model | PathLike,
        *,
        lexicon: PathLike | None = None,
        lm: PathLike | None = None,
        vocabulary: str | None = None,
        language: str | None = None,
        phones: bool = False,
        lm_weight: float = Search.lm_weight,
        word_penalty: float = Search.word_penalty,
        beam: float = Search.beam,
        max_active: int = Search.max_active,
        adapt: bool = True,
        weights: PathLike | None = None,
        jobs: int | None = None,
    ) -> None:
        with naming_arguments(given := locals()):
            check_range("--jobs", jobs, 1, 1024)
            self._choose(opened(model, weights=weights), DecodeOptions.of(given), Reader())
        self._jobs = jobs
        self._build()

    @with_common_arguments
    def recognize(
        self, samples: ArrayLike, rate: float, *, speakers: int | None = None, listener: Listening = None
    ) -> Result:
        """One recording of any length, as `decode` recognizes a file with the same samples.

        Args:
            samples: Floats with full scale at 1, or integers at their type's. Channels, as rows or columns, are mixed.
            rate: Samples a second.
            speakers: The number of voices; by default it is estimated.
        """
        check_range("`speakers`", speakers, 1, 100)
        if speech := one_recording(samples, rate, self._mapped.model, Resources(jobs=self._jobs)):
            check_front_end(self._mapped.model.front_end, speech)
            return self._results(speech, _WHOLE_RESULT, speakers, is_corpus=False)[0]
        nothing = in_memory(one_channel(samples), whole_rate(rate), name="samples", speaker="samples")
        return self._result(nothing, [], Cut([], Speakers([], [], False)), [])

    @with_common_arguments
    def recognize_all(self, speech: Speech, *, speakers: int | None = None, listener: Listening = None) -> list[Result]:
        """A result for each utterance. Each speaker is adapted to over all of them, as in `decode`.

        Args:
            speech: It needs no transcripts.
            speakers: The number of voices in each recording that names none; by default it is estimated.
        """
        check_range("`speakers`", speakers, 1, 100)
        if not isinstance(speech, Speech):
            raise InputError(f"this takes pyasr.Speech, and was given {type(speech).__name__}.")
        check_front_end(self._mapped.model.front_end, speech)
        return self._results(speech, _WHOLE_RESULT, speakers)

    def with_words(self, words: Iterable[str] | Mapping[str, str | None]) -> "Recognizer":
        """A recognizer that knows these words too, each as a rare one.

        Args:
            words: Their spellings; or a dict that gives a word its phones in IPA, such as {"hallo": "h a l oː"}.
                A word with no phones is pronounced by its spelling, if the model can do that.
        """
        if self._options.phones:
            raise InputError("this recognizer hears phones, not words: build one with a lexicon.")
        lexicon = self._mapped.targets[0].lexicon
        return self._extended(self._chosen.pronounced([words] if isinstance(words, str) else words, lexicon))

    def _extended(self, words: Lexicon, sentences: Sequence[str] = ()) -> "Recognizer":
        target, extended = self._mapped.targets[0].with_words(words, sentences), copy.copy(self)
        extended._prepare(map_to_targets(self._chosen, [target], None), self._options, self._saved)
        extended._build()
        return extended

    def __repr__(self) -> str:
        target = self._mapped.targets[0]
        kind = "phones" if self._options.phones else "words" + " and an open vocabulary" * (target.joints is not None)
        return f"<Recognizer: {len(target.lexicon.words):,} {kind}, on {self._mapped.model.front_end.name}>"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in ("_gaussians", "_with_network")}

    # Making one

    _jobs: int | None = None
    _weights: PathLike | None = None

    @staticmethod
    def _of(model: Model, options: DecodeOptions, reader: Reader | None = None) -> "Recognizer":
        """With all the options of `decode`."""
        recognizer = object.__new__(Recognizer)
        recognizer._choose(model, options, reader or Reader())
        return recognizer

    @staticmethod
    def _of_mapped(mapped: MappedModel, options: DecodeOptions, saved: SavedModel) -> "Recognizer":
        """For a model in the making. Of `saved`, only the calibration and what is known of its speech count."""
        recognizer = object.__new__(Recognizer)
        recognizer._prepare(mapped, options, saved)
        return recognizer

    def _choose(self, model: Model, options: DecodeOptions, reader: Reader) -> None:
        self._chosen, self._weights = model._chosen(reader), model._weights
        if self._chosen.is_bundled and not (options.phones or options.asks_for_words):
            _log.warning("with no --lexicon or --lm, phones are recognized. For words, make a model with `pyasr port`.")
            options = replace(options, phones=True)
        self._prepare(_mapped_model(self._chosen, options), options, model._saved)

    def _prepare(self, mapped: MappedModel, options: DecodeOptions, saved: SavedModel) -> None:
        first, expected, search = mapped.targets[0], saved.expected_error, options.search
        search = phone_search(search, len(first.words.words)) if options.phones else first.weighted(search)
        if first.joints is not None and mapped.model.network is not None:
            search = search.for_pieces()
        if mapped.language != UNKNOWN and not options.phones:
            search = replace(search, acoustic_lookahead=decoder.ACOUSTIC_LOOKAHEAD)
        self._options, self._saved, self._search = options, saved, search
        self._rounds = _self_training_rounds(options, mapped.language)
        self._mapped = mapped.unshared() if self._rounds else mapped
        self._transcriber = Transcriber(
            mapped.targets, options.phones, expected and expected.cer, saved.calibration, options.search.word_penalty
        )

    def _build(self) -> None:
        """What the first call would otherwise wait for."""
        for graph in filter(None, (self._gaussians, self._with_network)):
            _ = [grammar.network for grammar in graph.grammars]

    @cached_property
    def _gaussians(self) -> DecodingGraph:
        return self._mapped.graph(network=False, phones=self._options.phones, prior_weight=self._options.prior_weight)

    @cached_property
    def _with_network(self) -> DecodingGraph | None:
        if self._mapped.model.network is None or self._options.scoring == "rank":
            return None
        return self._mapped.graph(network=True, phones=self._options.phones, prior_weight=self._options.prior_weight)

    # The passes

    def _results(
        self, speech: Speech, wanted: Wanted, speakers: int | None = None, *, is_corpus: bool = True
    ) -> list[Result]:
        """For samples that are no corpus, unusable audio is no error and no advice on a corpus is given."""
        with speech._started(self._weights) as started:
            return self._last_pass(self._heard(started, speakers, is_corpus=is_corpus, need_some=is_corpus), wanted)

    def _heard(
        self,
        started: Speech,
        speakers: int | None,
        *,
        is_corpus: bool,
        need_some: bool,
        drafts: Mapping[str, ReturnedDraft] = MappingProxyType({}),
    ) -> FirstPass:
        """Ready for the last pass. `drafts` are the earlier ones of recordings that are drafted anew."""
        known = {name: len({each.speaker for each in own.phrases}) for name, own in drafts.items() if own.is_whole}
        cuts = cut_into_turns(started, speakers, self._saved, started._resources, known)
        cuts |= {
            each: with_draft(each, cuts[each], drafts[each.recording]) for each in cuts if each.recording in drafts
        }
        heard = self._first_pass(cuts, started._resources, need_some=need_some)
        if is_corpus and self._options.adapt:
            started._resources.note_adaptation(heard.shards)
        return self._for_last_pass(heard)

    @property
    def _learns_from_all(self) -> bool:
        """Whether one speaker's speech changes what is heard of another's."""
        return bool(self._options.adapt and self._rounds) or self._counts_ranks

    @property
    def _counts_ranks(self) -> bool:
        """On its guesses, if training has left no scores for the ranks of these Gaussians."""
        saved, leaves = self._saved.rank_scores, len(self._mapped.model.transitions)
        return self._options.scoring == "rank" and (saved is None or len(saved) != leaves or bool(self._rounds))

    def _first_pass(self, cuts: Mapping[Utterance, Cut], resources: Resources, *, need_some: bool = False) -> FirstPass:
        options, search, model = self._options, self._search, self._mapped.model
        graph = replace(self._gaussians)  # a copy, whose threads' decoders go with this pass
        said = self._pronounced(
            [piece.text for cut in cuts.values() if cut.fixed for piece in cut.pieces if piece.text]
        )
        items = by_voice(
            Item(piece, self._mapped.language, said.get(piece.text, ()) if cut.fixed else ())
            for cut in cuts.values()
            for piece in cut.pieces
        )
        shards, unreadable = resources.load_for(model, items, need_some)
        shards = shards.apply(with_checked_words) if said else shards
        if options.adapt and (self._rounds or self._counts_ranks):
            shards, graph = learn_from_guesses(first_pass(shards, graph, search), graph, search, self._rounds)
        elif options.adapt:
            shards = quick_first_pass(shards, graph, search, before_network=model.network is not None)
        if self._counts_ranks:
            guessed = shards if options.adapt else guess(shards, graph, search)
            graph = by_ranks(graph, estimate_rank_scores(align(guessed, graph.model), graph.model))
        elif options.scoring == "rank" and self._saved.rank_scores is not None:
            graph = by_ranks(graph, self._saved.rank_scores)
        return FirstPass(cuts, items, shards, unreadable, resources, graph.by_fold)

    def _pronounced(self, texts: Sequence[str]) -> dict[str | None, tuple[Word, ...]]:
        """Checked texts, to adapt to. One with a word that the model cannot say is guessed like any other."""
        options, target, units = self._options, self._mapped.targets[0], set(self._mapped.model.units)
        if not (texts and options.adapt) or options.phones or options.languages or options.map_to:
            return {}
        lexicon, speller = target.lexicon, self._saved.speller
        lexicon = replace(speller, writing=lexicon.writing).lexicon(texts, lexicon) if speller else lexicon
        said = {text: lexicon.tokenize(text) for text in texts}
        can_say = {
            key for key, word in lexicon.words.items() if all(units.issuperset(each.units) for each in word.variants)
        }
        return {
            text: words_of(keys, lexicon)
            for text, keys in said.items()
            if all(key in can_say or is_noise(key) for key in keys)
        }

    def _for_last_pass(self, heard: FirstPass) -> FirstPass:
        """With what its network hears, and without what cannot be speech."""
        model = self._mapped.model
        shards = heard.shards if self._with_network is None else heard.resources.for_network(heard.shards, model)
        return replace(heard, shards=without_steady_noise(shards, model.front_end.energy_column))

    def _last_graph(self, heard: FirstPass) -> DecodingGraph:
        """The network scores beside the Gaussians that the first pass has left."""
        if (graph := self._with_network) is None:
            return replace(self._gaussians, by_fold=heard.scorers)
        folds = (each.mixtures for each in heard.scorers if isinstance(each, GaussianScorer))
        return replace(graph, by_fold=tuple(map(graph.model.scorer_with, folds)))

    def _last_pass(self, heard: FirstPass, wanted: Wanted) -> list[Result]:
        found = {result._utterance: result for result in self._as_finished(heard, wanted, heard.cuts)}
        return [found[whole] for whole in heard.cuts]

    def _as_finished(self, heard: FirstPass, wanted: Wanted, utterances: Iterable[Utterance]) -> Iterator[Result]:
        """The last pass over some of the speech, with each result as soon as it is whole."""
        search = self._search
        if wanted or self._mapped.targets[0].joints is not None:
            search = replace(search, lattice_beam=LATTICE_BEAM)
        wholes = {piece: whole for whole in utterances for piece in heard.cuts[whole].pieces}
        ids, graph = frozenset(piece.id for piece in wholes), self._last_graph(heard)
        found = last_pass(heard.shards, graph, search, transcribe_shard, self._transcriber, wanted, ids)
        unreadable, searched = {each.id: each for each in heard.unreadable}, dict[Utterance, SearchedPiece]()
        left = Counter(wholes.values())
        for item, own in zip(heard.items, found, strict=True):
            if (whole := wholes.get(item.utterance)) is not None:
                searched[item.utterance] = SearchedPiece(item.utterance, own)
                left[whole] -= 1
                if not left[whole]:
                    pieces = heard.cuts[whole].pieces
                    lost = [unreadable[piece.id] for piece in pieces if piece.id in unreadable]
                    yield self._result(whole, list(map(searched.pop, pieces)), heard.cuts[whole], lost)

    def _result(self, whole: Utterance, pieces: list[SearchedPiece], cut: Cut, lost: list[Skipped]) -> Result:
        mapped, calibration = self._mapped, self._saved.calibration
        return Result(
            _utterance=whole,
            _pieces=pieces,
            _speakers=cut.speakers,
            _fixed=cut.fixed,
            _unreadable=lost,
            _mapped=mapped,
            _calibration=calibration,
        )


def one_recording(samples: ArrayLike, rate: float, model: AcousticModel, resources: Resources) -> Speech:
    """With no utterance, if the samples have no sound."""
    mono, rate = one_channel(samples), whole_rate(rate)
    if not model.front_end.rate:
        raise InputError("this model was trained on feats.scp, and cannot hear samples: use `decode` on features.")
    has_sound = len(mono) and mono.min() != mono.max()
    own = [in_memory(mono, rate, name="samples", speaker="samples")] if has_sound else []
    return speech_of(Corpus(own, [], {}), resources)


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
