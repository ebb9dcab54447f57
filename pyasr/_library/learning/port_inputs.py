"""What `port` has read, and what follows from it once the words can be pronounced."""

from collections import Counter
from dataclasses import dataclass, replace

from pyasr._base.files import PathLike
from pyasr._corpus import Corpus
from pyasr._lexicon import Lexicon
from pyasr._library.inputs import inventory, map_phones, transcribed, users_choices, words_of
from pyasr._library.learning.pronunciations import Pronunciations
from pyasr._library.learning.transcribed_languages import TranscribedLanguages
from pyasr._library.model import Model
from pyasr._library.recognition import Target, closed_target
from pyasr._lm import LanguageModel
from pyasr._model.own_lm import OwnLm
from pyasr._model.questions import UNKNOWN
from pyasr._steps.port import pruning
from pyasr._steps.port.confusions import map_by_confusions
from pyasr._steps.port.lm_building import Drafts, Sentences, build_lm
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.speech import Item, retranscribed


@dataclass(frozen=True)
class PronouncedText:
    """The transcripts as words and phones, and all that follows from their pronunciations."""

    pronunciations: Pronunciations
    lexicon: Lexicon
    items: list[Item]
    missing: Counter[str]
    units: tuple[str, ...]
    stand_ins: dict[str, str]
    target: Target | None  # under the user's language model

    def said(self) -> dict[str, list[str]]:
        """The word keys of each utterance."""
        return {item.utterance.id: self.lexicon.tokenize(item.utterance.text or "") for item in self.items}

    def transcribe(self, speech: Sharded) -> Sharded:
        return retranscribed(speech, {item.utterance.text or "": item.words for item in self.items}, self.units)


@dataclass(frozen=True)
class PortInputs:
    corpus: Corpus
    source: Model
    written: Sentences  # of --text
    ngrams: LanguageModel | None
    lexicon: PathLike | None
    phone_map: PathLike | None
    encoding: str | None
    prune: int
    untranscribed: Corpus | None = None
    source_speech: TranscribedLanguages | None = None

    def pronounced(self, pronunciations: Pronunciations) -> PronouncedText:
        texts = [each.text or "" for each in self.corpus.utterances]
        known = pronunciations.lexicon(
            [*texts, *map(" ".join, self.written), *(self.ngrams.words if self.ngrams else ())]
        )
        items, missing = transcribed(self.corpus.utterances, known, self.lexicon, UNKNOWN) if texts else ([], Counter())
        units = inventory([known])
        stand_ins = map_phones(self.source._acoustic, units, self.phone_map, self.encoding)
        target = None if self.ngrams is None else closed_target(None, UNKNOWN, known, self.lexicon, self.ngrams)
        return PronouncedText(pronunciations, known, items, missing, units, stand_ins, target)

    def check_phone_map(self) -> None:
        map_phones(self.source._acoustic, (), self.phone_map, self.encoding)

    def mapped_by_confusions(self, text: PronouncedText, speech: Sharded) -> PronouncedText:
        """The user's own choices stay."""
        chosen = users_choices(self.phone_map, self.encoding).keys() & text.units
        found = map_by_confusions(speech, self.source._acoustic, text.units, text.stand_ins)
        return replace(text, stand_ins=found | {unit: text.stand_ins[unit] for unit in chosen})

    def start(self, text: PronouncedText) -> Model:
        """The source model over the language's units, and pruned if that was asked for."""
        start = self.source._for_language({unit: text.stand_ins[unit] for unit in text.units})
        if not self.prune:
            return start
        sentences = [item.words for item in text.items] + [words_of(keys, text.lexicon) for keys in self.written]
        model = start._acoustic
        counts = pruning.TextCounts.of(sentences, text.units, model.tree.context)
        return start._with(model.with_tree(pruning.prune(model.tree.unshared(), counts, self.prune)))

    def language_model(self, text: PronouncedText, drafts: Drafts = ()) -> OwnLm | None:
        return build_lm([*text.said().values(), *self.written], text.lexicon, self.ngrams, drafts=drafts)
