"""Where `port` gets its pronunciations: a lexicon, a table, espeak-ng, or the letters and the speech."""

import logging
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from itertools import filterfalse

from pyasr._base.files import PathLike
from pyasr._base.text import is_noise
from pyasr._corpus import Utterance
from pyasr._lexicon import Lexicon, grapheme_lexicon
from pyasr._lexicon.distinct_letters import told_apart
from pyasr._lexicon.graphemes import distinct_words
from pyasr._lexicon.orthography import OrthographyTable
from pyasr._lexicon.speller import Speller, guessing_speller
from pyasr._lexicon.tokenizer import Tokenizer
from pyasr._library.inputs import Reader, check_apart
from pyasr._model.acoustic import AcousticModel
from pyasr._phones import nearest
from pyasr._steps.port.letter_sounds import ENOUGH_SECONDS, learn_rules
from pyasr._steps.shards.shard import Sharded
from pyasr._steps.shards.subsets import drawn, only
from pyasr._writing import WritingSystem
from pyasr._writing.marks import composed

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pronunciations:
    writing: WritingSystem
    given: Lexicon | None
    speller: Speller | None  # for the words that are not given
    spelling: str  # what the ported model's units will be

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
        texts: Sequence[str],
    ) -> "Pronunciations":
        """The writing system is found in the table, the lexicon and these `texts`."""
        file, table = reader.lexicon_file(lexicon), reader.table(orthography)
        writing = reader.writing(texts, file, table)
        given = file.lexicon(writing) if file else None
        if table is not None:
            speller = table_speller(table, writing, texts, given)
            return Pronunciations(writing, given and speller.with_tones(given), speller, source.spelling)
        if language is not None:
            return Pronunciations(writing, given, Speller(voice=language, writing=writing), source.spelling)
        if given is not None:
            return Pronunciations(writing, given, None, source.spelling)
        if graphemes or source.spelling != "phones":
            return Pronunciations(writing, None, None, "letters" if source.spelling == "letters" else "romanized")
        return Pronunciations(writing, None, guessing_speller(writing), source.spelling)

    @property
    def is_guessed(self) -> bool:
        """The speller's rules are for the speech to correct."""
        return self.speller is not None and self.speller.is_guessed

    def lexicon(self, texts: Sequence[str]) -> Lexicon:
        if self.speller is None:
            return self.given or grapheme_lexicon(texts, self.spelling == "romanized", self.writing)
        given, spelt = self.given.words if self.given else {}, self.speller.lexicon(texts, self.given).words
        return Lexicon(dict(sorted((spelt | given).items())), self.writing)

    def corrected(
        self, speech: Sharded, source: AcousticModel, utterances: Sequence[Utterance], held_out: Set[str]
    ) -> "Pronunciations":
        texts = [each.text or "" for each in utterances]
        split = Tokenizer(set(distinct_words(texts, self.writing)), self.writing).split
        counts = dict(zip(source.units, source.unit_frames.tolist(), strict=True))
        rest = [each for each in utterances if each.id not in held_out]
        heard = only(speech, drawn(rest, ENOUGH_SECONDS) or {rest[0].id})
        rules = learn_rules(
            heard, source, {text: split(text) for text in texts}, lambda unit: nearest(unit, counts), self.writing
        )
        return replace(self, speller=Speller(rules, is_guessed=True, writing=self.writing))


def table_speller(
    table: OrthographyTable, writing: WritingSystem, texts: Sequence[str], given: Lexicon | None
) -> Speller:
    """With a rule for each letter of the texts that the user's table lacks."""
    speller = Speller(table.rules(writing), table.symbols, writing=writing)
    keys = (
        {key for text in texts for key in given.tokenize(text)} - given.words.keys()
        if given
        else distinct_words(texts, speller.writing)
    )
    if not (unlisted := speller.unlisted(filterfalse(is_noise, keys))):
        return speller
    _log.warning("%s: these letters have no rule, and get a usual sound: %s", table.path, composed(" ".join(unlisted)))
    return replace(speller, rules=told_apart(unlisted, speller.rules))
