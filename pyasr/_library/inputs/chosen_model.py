"""The model that a call was given, and the words that it can say."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._lexicon import Lexicon, LexiconFile, grapheme_lexicon
from pyasr._lexicon.reader import listed_words
from pyasr._lexicon.speller import guessing_speller
from pyasr._library.inputs.flags import check_choice
from pyasr._library.inputs.reader import Reader
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import SavedModel
from pyasr._model.questions import UNKNOWN
from pyasr._writing import FIXED_RULES, WritingSystem

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ChosenModel:
    saved: SavedModel
    is_bundled: bool
    reader: Reader  # of the lexicons and language models that are given with it
    may_guess: bool = True  # the sounds of letters, if it is bundled

    @property
    def acoustic(self) -> AcousticModel:
        return self.saved.acoustic

    def language_number(self, name: str | None) -> int:
        """The model's, for `--language`. A model of one language needs no name."""
        if name is None:
            return 0 if len(self.saved.languages) == 1 else UNKNOWN
        check_choice("--language", name, self.saved.languages)
        return self.saved.languages.index(name)

    def lexicon(self, path: PathLike | None, language: int, texts: Iterable[str] | None) -> Lexicon | None:
        """The words of `texts`, if the model can say any word; or else the lexicon given, or its own, if any."""
        said, file = list(texts or ()), self.reader.lexicon_file(path)
        known = None if file or language == UNKNOWN else self.saved.lexicon(self.saved.languages[language])
        if known is not None and self.is_bundled:
            file = LexiconFile(
                Path(), [(word.spelling, each) for word in known.words.values() for each in word.variants]
            )
        writing = self.reader.writing(said, file, own=self.own_writing(language), words=known.words if known else ())
        speller = self.saved.speller and replace(self.saved.speller, writing=writing)
        if known is not None:
            known = known.under(writing)
        elif file is not None:
            known = speller.with_tones(file.lexicon(writing)) if speller else file.lexicon(writing)
        if texts is None:
            return known
        if path is None and self.acoustic.spelling != "phones":
            return grapheme_lexicon(said, self.acoustic.spelling == "romanized", writing)
        if known is None and speller is None and self.is_bundled and self.may_guess:
            _log.warning("with no --lexicon, letters get their usual sounds. `pyasr port` learns them from the speech.")
            speller = guessing_speller(writing)
        return known if speller is None else speller.lexicon(said, known)

    def pronounced(self, words: Iterable[str] | Mapping[str, str | None], known: Lexicon) -> Lexicon:
        """Words to add to those that are `known`. A mapping may give their phones."""
        phones = dict(words) if isinstance(words, Mapping) else dict.fromkeys(words)
        for word, own in phones.items():
            if not (isinstance(word, str) and isinstance(own, str | None) and len(known.writing.keys(word)) == 1):
                raise InputError(f'{word!r} cannot be added: give one word, and any phones as in "h a l oː".')
        new, speller = {}, self.saved.speller and replace(self.saved.speller, writing=known.writing)
        if given := {word: own for word, own in phones.items() if own}:
            lexicon = listed_words(given, "words").lexicon(known.writing)
            new = (speller.with_tones(lexicon) if speller else lexicon).words
        if spelt := [word for word in phones if word not in given and known.writing.word_key(word) not in known.words]:
            if self.acoustic.spelling != "phones":
                new |= grapheme_lexicon(spelt, self.acoustic.spelling == "romanized", known.writing).words
            elif speller is not None:
                new |= speller.lexicon(spelt).words
            else:
                raise InputError(
                    f'the model cannot pronounce "{spelt[0]}": give phones, as in {{"hallo": "h a l oː"}}.'
                )
        return known.with_words(new)

    def in_letters(self, lexicon: Lexicon, path: PathLike | None, language: int) -> Lexicon:
        """For a phone tier: phones that were only guessed are shown as their letters."""
        if self.is_bundled and path is None and language == UNKNOWN:
            return guessing_speller(lexicon.writing).in_letters(lexicon)
        speller = self.saved.speller
        return lexicon if speller is None or path else replace(speller, writing=lexicon.writing).in_letters(lexicon)

    def own_writing(self, language: int) -> WritingSystem | None:
        """None where it is that of the text at hand: for a bundled model, and for a language that the model lacks."""
        if self.is_bundled:
            return None
        if not self.saved.writings:
            return FIXED_RULES
        return None if language == UNKNOWN else self.saved.writings.get(self.saved.languages[language])

    def lacks_lexicon(self) -> InputError:
        names, remedy = self.saved.languages, "--lexicon" if self.acoustic.spelling == "phones" else "--lexicon, --lm"
        return InputError(
            f"the model has {len(names)} languages: give {remedy}, or --language to use its own words "
            f"for one of {', '.join(names)}."
        )
