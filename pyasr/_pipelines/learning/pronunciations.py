"""Where `port` gets its pronunciations: a lexicon, a table, espeak-ng, or the letters and the speech."""

import logging
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from pathlib import Path

from pyasr._base.files import PathLike
from pyasr._corpus import Utterance
from pyasr._lexicon import Lexicon, grapheme_lexicon
from pyasr._lexicon.graphemes import distinct_words
from pyasr._lexicon.orthography import read_orthography
from pyasr._lexicon.readings import common_rules
from pyasr._lexicon.speller import Speller
from pyasr._lexicon.tokenizer import Tokenizer
from pyasr._model.acoustic import AcousticModel
from pyasr._phones import nearest
from pyasr._pipelines.inputs import Reader, check_apart
from pyasr._steps.port.letter_sounds import ENOUGH_SECONDS, learn_rules
from pyasr._steps.shards.shard import Speech
from pyasr._steps.shards.subsets import drawn, only

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pronunciations:
    given: Lexicon | None
    speller: Speller | None  # for the words that are not given
    spelling: str  # what the ported model's units will be
    table: Path | None = None
    is_guessed: bool = False  # the speller's rules are for the speech to correct

    @staticmethod
    def check_flags(lexicon: object, orthography: object, language: object, graphemes: bool) -> None:
        if graphemes:
            reason = "the letters are the units"
            check_apart("--graphemes", reason, lexicon=lexicon, orthography=orthography, language=language)
        if orthography is not None:
            check_apart("--orthography", "both say how words are pronounced", language=language)

    @staticmethod
    def choose(
        reader: Reader,
        source: AcousticModel,
        lexicon: PathLike | None,
        orthography: PathLike | None,
        language: str | None,
        graphemes: bool,
    ) -> "Pronunciations":
        given = None if lexicon is None else reader.lexicon(lexicon)
        if orthography is not None:
            rules = read_orthography(Path(orthography), reader.alphabet, reader.encoding)
            return Pronunciations(given, Speller(*rules), source.spelling, Path(orthography))
        if language is not None:
            return Pronunciations(given, Speller(voice=language), source.spelling)
        if given is not None:
            return Pronunciations(given, None, source.spelling)
        if graphemes or source.spelling != "phones":
            return Pronunciations(None, None, "letters" if source.spelling == "letters" else "romanized")
        return Pronunciations(None, Speller(common_rules()), source.spelling, is_guessed=True)

    def lexicon(self, texts: Sequence[str]) -> Lexicon:
        if self.speller is None:
            return self.given or grapheme_lexicon(texts, romanize=self.spelling == "romanized")
        given, spelt = self.given.words if self.given else {}, self.speller.lexicon(texts, self.given).words
        if self.table and (unlisted := self.speller.unlisted(spelt.keys() - given.keys())):
            _log.warning("%s: these letters have no rule, and get a usual sound: %s", self.table, " ".join(unlisted))
        return Lexicon(dict(sorted((spelt | given).items())))

    def corrected(
        self, speech: Speech, source: AcousticModel, utterances: Sequence[Utterance], held_out: Set[str]
    ) -> "Pronunciations":
        texts = [each.text or "" for each in utterances]
        split = Tokenizer(set(distinct_words(texts))).split
        counts = dict(zip(source.units, source.unit_frames.tolist(), strict=True))
        rest = [each for each in utterances if each.id not in held_out]
        heard = only(speech, drawn(rest, ENOUGH_SECONDS) or {rest[0].id})
        rules = learn_rules(heard, source, {text: split(text) for text in texts}, lambda unit: nearest(unit, counts))
        return replace(self, speller=Speller(rules))
