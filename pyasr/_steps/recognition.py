"""Two passes of search, with each speaker's transform estimated between them."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._base.progress import track
from pyasr._execution.workers import stop_signal
from pyasr._lm import BoundLm
from pyasr._model.acoustic import AcousticModel
from pyasr._model.compiled import Compiled
from pyasr._model.vocabulary import Vocabulary
from pyasr._steps.alignment import align
from pyasr._steps.fmllr import adapt_speakers
from pyasr._steps.shard import Shard, Speech, Transcripts

FIRST_BEAM_SHARE = 0.7
FIRST_ACTIVE_SHARE = 0.15
WORD_BEAM_SHARE = 0.45
SILENCE_PROBABILITY = 0.3
ADAPTATIONS = 3
BATCH_FRAMES = 1000  # searched between two looks at the stop signal


@dataclass(frozen=True)
class Search:
    lm_weight: float = 13.0
    word_penalty: float = 0.0
    beam: float = 19.0  # in units of the LM's log probabilities, as in Kaldi
    max_active: int = 5000

    def narrowed(self) -> "Search":
        """For the first pass, whose words serve only to adapt."""
        active = max(1, int(self.max_active * FIRST_ACTIVE_SHARE))
        return replace(self, beam=self.beam * FIRST_BEAM_SHARE, max_active=active)

    def options(self) -> _core.decoder.SearchOptions:
        return _core.decoder.SearchOptions(
            beam=self.beam * self.lm_weight,
            word_beam=WORD_BEAM_SHARE * self.beam * self.lm_weight,
            max_active=self.max_active,
            lm_weight=self.lm_weight,
            word_penalty=self.word_penalty * self.lm_weight,
            silence_probability=SILENCE_PROBABILITY,
        )


@dataclass(frozen=True, eq=False)
class Recognizer(Compiled):
    model: AcousticModel
    vocabulary: Vocabulary
    lm: BoundLm
    language: int

    @cached_property
    def network(self) -> _core.decoder.Network:
        return _core.decoder.Network(self.model.hmms, self.vocabulary.core, self.lm.ngram, self.lm.ids, self.language)

    @cached_property
    def _decoders(self) -> dict[tuple[int, Search], _core.decoder.Decoder]:
        return {}

    def decoder(self, search: Search) -> _core.decoder.Decoder:
        """This thread's. The one that it had for other settings goes, as each holds much memory."""
        thread = threading.get_ident()
        if (thread, search) not in self._decoders:
            for key in [key for key in list(self._decoders) if key[0] == thread]:
                del self._decoders[key]
            self._decoders[thread, search] = _core.decoder.Decoder(self.network, search.options())
        return self._decoders[thread, search]


def search_shard(shard: Shard, recognizer: Recognizer, search: Search) -> list[np.ndarray]:
    """Each utterance's words. A row is word, variant, first frame, end frame."""
    model, starts = recognizer.model, shard.block.starts
    features, decoder = shard.features(model.projection), recognizer.decoder(search)
    found: list[np.ndarray] = []
    while len(found) < len(shard.utterances):
        if stop_signal().is_set():
            raise KeyboardInterrupt
        first = len(found)
        batch = starts[first : max(int(np.searchsorted(starts, starts[first] + BATCH_FRAMES)), first + 1) + 1]
        word_starts, words, _, _ = decoder.decode(model.mixtures.core, features[batch[0] : batch[-1]], batch - batch[0])
        found += np.split(words, word_starts[1:-1])
    return found


def _with_hypotheses(shard: Shard, recognizer: Recognizer, search: Search) -> Shard:
    words = [hypothesis[:, 0] for hypothesis in search_shard(shard, recognizer, search)]
    starts = starts_of([len(each) for each in words])
    return replace(shard, transcripts=Transcripts(recognizer.vocabulary, np.concatenate(words), starts))


def _done(shard: Shard) -> None:
    pass


def adapt_to_hypotheses(speech: Speech, recognizer: Recognizer, search: Search) -> Speech:
    speech = speech.apply(_with_hypotheses, recognizer, search.narrowed())
    list(track(speech.gather(_done), "First pass", len(speech.parts)))
    return adapt_to_transcripts(speech, recognizer.model)


def adapt_to_transcripts(speech: Speech, model: AcousticModel) -> Speech:
    for _ in track(range(ADAPTATIONS), "Adapting to speakers", ADAPTATIONS):
        speech = adapt_speakers(align(speech, model), model)
    return speech


def recognize(speech: Speech, recognizer: Recognizer, search: Search) -> list[np.ndarray]:
    parts = track(speech.gather(search_shard, recognizer, search), "Decoding", len(speech.parts))
    return [hypothesis for part in parts for hypothesis in part]
