"""Recognition for someone who corrects: a phrase is heard once, and recognized again with her text as its start."""

import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from pyasr._base.errors import InputError
from pyasr._base.text import is_noise
from pyasr._corpus import Corpus, Phrase, ReturnedDraft, Utterance
from pyasr._lattice.queries import letters_for_search
from pyasr._library.inputs import Reader, Resources
from pyasr._library.model import Model
from pyasr._library.recognition import DecodeOptions, SearchedPiece, Wanted
from pyasr._library.recognition.phrases import PHRASE_MARGIN, drafted_phrases
from pyasr._library.recognition.speakers import Cut, cut_into_turns
from pyasr._library.recognizer import Recognizer
from pyasr._library.speech import speech_of
from pyasr._library.timed import Word
from pyasr._lm.fixed_start import LEAVING, with_fixed_start
from pyasr._model.questions import WORD_END
from pyasr._steps.decode.confidence import draft
from pyasr._steps.decode.open_words import LATTICE_BEAM
from pyasr._steps.decode.recognition import DecodingGraph, Hypothesis
from pyasr._steps.segment.pauses import with_margins
from pyasr._steps.segment.sound import STEP, Sound
from pyasr._steps.shards.shard import Shard
from pyasr._steps.shards.streams import scored_frames
from pyasr._steps.shards.subsets import only_in_shard
from pyasr._writing import WritingSystem

WIDER_BEAMS = (3, 10)
PARTING_PAUSE, SHORTEST_PHRASE = 0.5, 0.3  # seconds, where phrases are cut with no model


class HeardPhrase(NamedTuple):
    utterance: Utterance
    shard: Shard  # in which it alone has frames, as the scorer takes them


class Continuation(NamedTuple):
    rest: str  # to follow her text
    words: list[Word]  # those of the rest. The first may have begun in her text


@dataclass(frozen=True, eq=False)
class PhraseRecognizer:
    recognizer: Recognizer

    @staticmethod
    def of(model: Model) -> "PhraseRecognizer":
        """With an open vocabulary if the model has one, since only that can follow any letters."""
        lm = model._saved.lm
        options = DecodeOptions(vocabulary="open" if lm is not None and lm.pieces is not None else None)
        return PhraseRecognizer(Recognizer._of(model, options, Reader()))

    @property
    def writing(self) -> WritingSystem:
        return self.recognizer._mapped.targets[0].lexicon.writing

    def taught(self, texts: Iterable[str]) -> "PhraseRecognizer":
        """With these sentences in its vocabulary and language model. What was heard before still serves."""
        lexicon = self.recognizer._mapped.targets[0].lexicon
        sentences = [keys for text in texts if (keys := [key for key in lexicon.tokenize(text) if not is_noise(key)])]
        new, unknown = lexicon.with_words({}), {key for keys in sentences for key in keys} - lexicon.words.keys()
        spelt = sorted(key for key in unknown if len(self.writing.keys(key)) == 1 and not any(map(str.isdigit, key)))
        with suppress(InputError):  # a model with only a lexicon cannot say new words
            new = self.recognizer._chosen.pronounced(spelt, lexicon)
        return PhraseRecognizer(self.recognizer._extended(new, list(map(" ".join, sentences))))

    def hear(self, phrases: Sequence[Utterance], resources: Resources) -> list[HeardPhrase]:
        """Each speaker is adapted to over all of them. Those with no sound are left out."""
        own = self.recognizer
        with resources.with_weights(own._weights).started() as started:
            heard = own._for_last_pass(own._first_pass({each: Cut.of(each, [each]) for each in phrases}, started))
            return [each for part in heard.shards.gather(_by_phrase, self._graph) for each in part]

    def words(self, heard: HeardPhrase) -> list[Word]:
        return self._recognized(heard, self._graph, ())

    def continued(self, heard: HeardPhrase, typed: str) -> Continuation:
        """The likeliest rest of the phrase. Letters that the model lacks are passed over."""
        written = [word for word in self.writing.words(typed) if not is_noise(word.key)]
        is_open = (
            bool(written)
            and written[-1].end == len(typed)
            and (typed[-1].isalnum() or typed[-1] in written[-1].key or typed[-1] == "-")
        )
        is_closed = self.recognizer._mapped.targets[0].joints is None
        known = [
            letters_for_search(word.key)
            if is_closed
            else self._known_letters(word.key, is_open and word is written[-1])
            for word in written
        ]
        letters, is_open = list(filter(None, known)), is_open and bool(known[-1])
        if not letters:
            found = self.words(heard)
        elif (target := self.recognizer._mapped.targets[0]).joints is None:
            found = _after([word.key for word in written], self.words(heard), self.writing)
            letters, is_open = [], False
        else:
            pieces = list(zip(target.spellings, (target.joints & WORD_END == 0).tolist(), strict=True))
            grammar = self._graph.grammars[0]
            lm = with_fixed_start(grammar.lm, pieces, list(map("".join, letters)), is_open)
            spaces = [not place for own in letters for place in range(len(own))] + [True] * (not is_open)
            found = self._recognized(heard, replace(self._graph, grammars=(replace(grammar, lm=lm),)), spaces)
        return self._rest(typed, [each for own in letters for each in own], is_open, found)

    def phrases(self, recording: Utterance, kept: Sequence[Phrase], resources: Resources) -> list[Phrase]:
        """New ones, for all of a recording that the kept ones do not cover."""
        own, kept = self.recognizer, [each._replace(is_annotated=True) for each in kept]
        drafts = {recording.recording: ReturnedDraft(kept, is_whole=True)} if kept else {}
        with speech_of(Corpus([recording], [], {}), resources)._started(own._weights) as started:
            heard = own._heard(started, None, is_corpus=False, need_some=False, drafts=drafts)
            (result,) = own._last_pass(heard, Wanted.CONFIDENCES)
        return [each for each in drafted_phrases(result, own._saved.phrasing, is_segment=False) if not each.is_kept]

    @cached_property
    def _graph(self) -> DecodingGraph:
        return self.recognizer._with_network or self.recognizer._gaussians

    @cached_property
    def _pieces(self) -> frozenset[tuple[str, ...]]:
        return frozenset(map(tuple, self.recognizer._transcriber._entries[0]))

    def _known_letters(self, key: str, is_open: bool = False) -> list[str]:
        """Those that the pieces can spell. Where they are stuck, a letter loses its marks, or else goes."""
        letters, longest = letters_for_search(key), max(map(len, self._pieces))
        while True:
            reached = {0}
            for first in range(len(letters)):
                ends = range(first + 1, min(first + longest, len(letters)) + 1) if first in reached else ()
                reached.update(end for end in ends if tuple(letters[first:end]) in self._pieces)
            rests = ["".join(letters[first:]) for first in reached] if is_open else []
            if (stuck := max(reached)) == len(letters) or any(
                "".join(own).startswith(rest) for own in self._pieces for rest in rests
            ):
                return letters
            letters[stuck : stuck + 1] = [letters[stuck][0]] * (len(letters[stuck]) > 1)

    def _recognized(self, heard: HeardPhrase, graph: DecodingGraph, spaces: Sequence[bool]) -> list[Word]:
        own, place = self.recognizer, heard.shard.utterances.index(heard.utterance)
        search = replace(own._search, lattice_beam=LATTICE_BEAM)
        _, found, evidence = draft(heard.shard, graph, search)
        for widening in WIDER_BEAMS if spaces else ():  # her letters may fit the sound badly
            if found[place].complete and not _has_left(graph, found[place]):
                break
            _, found, evidence = draft(heard.shard, graph, replace(search, beam=widening * search.beam))
        said = own._transcriber.transcribe(found[place], evidence[place], Wanted.CONFIDENCES, spaces)
        cut = Cut.of(heard.utterance, [heard.utterance])
        return own._result(heard.utterance, [SearchedPiece(heard.utterance, said)], cut, []).words

    def _rest(self, typed: str, letters: Sequence[str], is_open: bool, found: Sequence[Word]) -> Continuation:
        spelt = [letters_for_search(self.writing.word_key(word.label)) for word in found]
        said = [each for own in spelt for each in own]
        left, place = _likest_start(letters, said), 0
        while place < len(spelt) and left > len(spelt[place]) - (not is_open):
            left, place = left - len(spelt[place]), place + 1
        words, space = list(found[place:]), " " * bool(typed and not typed[-1].isspace())
        if not (left and words):
            return Continuation(space * bool(words) + " ".join(word.label for word in words), words)
        # Her last letter may still lack its marks.
        last, ending = spelt[place][left - 1], "".join(spelt[place][left:])
        marks = last.removeprefix(letters[-1]) * last.startswith(letters[-1])
        ending = unicodedata.normalize("NFC", (marks if is_open else space) + ending)
        labels = ending.removeprefix("-" * typed.endswith("-")), *(word.label for word in words[1:])
        return Continuation(" ".join(labels), words)


def _likest_start(typed: Sequence[str], found: Sequence[str]) -> int:
    """The length of that start of `found` which is most like her letters. Seldom does it differ from them."""
    return min(range(len(found) + 1), key=lambda end: (Levenshtein.distance(typed, found[:end]), abs(end - len(typed))))


def _has_left(graph: DecodingGraph, best: Hypothesis) -> bool:
    """Whether the path has not got through the fixed start."""
    lm = graph.grammars[0].lm
    return bool(lm.ngram.scores(lm.ids[best.words]).min() < LEAVING / 2)


def _by_phrase(shard: Shard, graph: DecodingGraph) -> list[HeardPhrase]:
    scored = scored_frames(shard, graph.model)
    return [
        HeardPhrase(each, replace(only_in_shard(shard, {each.id}), scored=scored[first:end].copy()))
        for each, (first, end) in zip(shard.utterances, pairwise(shard.block.starts), strict=True)
        if end > first
    ]


def _after(keys: Sequence[str], words: Sequence[Word], writing: WritingSystem) -> list[Word]:
    """Of a closed vocabulary's draft: the words beyond those that her text most resembles."""
    typed, drafted = " ".join(keys), [writing.word_key(word.label) for word in words]
    return list(
        words[
            min(range(len(words) + 1), key=lambda end: (Levenshtein.distance(typed, " ".join(drafted[:end])), -end)) :
        ]
    )


def spoken_phrases(recording: Utterance, kept: Sequence[Phrase], resources: Resources) -> list[Phrase]:
    """With no model and no text: the stretches of speech between pauses, where the kept ones are not."""
    pieces, speakers, _ = cut_into_turns([recording], None, None, resources)[recording]
    is_speech = Sound.of(recording).is_speech()
    for each in kept:
        is_speech[max(round((each.start - recording.start) / STEP), 0) : round((each.end - recording.start) / STEP)] = (
            False
        )
    edges = [*(each.start for each in pieces), *(time for each in kept for time in each[:2])]
    times = recording.start + STEP * np.flatnonzero(is_speech)
    parts = np.diff(np.searchsorted(np.sort(edges), times, "right")) > 0
    runs = np.split(times, 1 + np.flatnonzero((np.diff(times) > PARTING_PAUSE) | parts))
    spans = [(float(run[0]), float(run[-1]) + STEP) for run in runs if len(run) and run[-1] - run[0] >= SHORTEST_PHRASE]
    found = []
    for span, (start, end) in zip(
        spans, with_margins(spans, recording.start, recording.end, PHRASE_MARGIN), strict=True
    ):
        start = max([start, *(each.end for each in kept if start < each.end <= span[0] + STEP)])
        end = min([end, *(each.start for each in kept if span[1] - STEP <= each.start < end)])
        found.append(Phrase(start, end, "", speakers.at(sum(span) / 2)))
    return found
