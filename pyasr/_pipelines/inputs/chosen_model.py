"""The model that a command was given, and the words that it can say."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pyasr._base.errors import InputError
from pyasr._base.files import PathLike
from pyasr._corpus import Utterance
from pyasr._features import check_front_end
from pyasr._lexicon import Lexicon, grapheme_lexicon
from pyasr._lexicon.readings import common_rules
from pyasr._lexicon.speller import Speller
from pyasr._model.acoustic import AcousticModel
from pyasr._model.model import SavedModel
from pyasr._model.questions import UNKNOWN
from pyasr._pipelines.inputs.bundled import ModelSource, as_model, is_bundled
from pyasr._pipelines.inputs.flags import check_choice, choose_languages
from pyasr._pipelines.inputs.reader import Reader

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ChosenModel:
    saved: SavedModel
    acoustic: AcousticModel  # the saved one, or its part for some languages
    is_bundled: bool
    reader: Reader  # of the lexicons and language models that are given with it

    @staticmethod
    def open(
        model: ModelSource, utterances: Sequence[Utterance], reader: Reader, gaussians_of: str | None = None
    ) -> "ChosenModel":
        """For these utterances, which choose among a bundled model's twins."""
        saved = as_model(model, utterances)
        acoustic = saved.acoustic
        if gaussians_of is not None:
            acoustic = acoustic.of_languages(choose_languages("--gaussians-of", gaussians_of, saved.languages))
        check_front_end(acoustic.front_end, utterances)
        return ChosenModel(saved, acoustic, is_bundled(model), reader)

    def language_number(self, name: str | None) -> int:
        """The model's, for `--language`. A model of one language needs no name."""
        if name is None:
            return 0 if len(self.saved.languages) == 1 else UNKNOWN
        check_choice("--language", name, self.saved.languages)
        return self.saved.languages.index(name)

    def lexicon(self, path: PathLike | None, language: int, texts: Iterable[str] | None) -> Lexicon | None:
        """The words of `texts`, if the model can say any word; or else the lexicon given, or its own, if any."""
        if path is not None:
            given, speller = self.reader.lexicon(path), self.saved.speller
            return given if texts is None or speller is None else speller.lexicon(texts, given)
        if texts is not None and self.acoustic.spelling != "phones":
            return grapheme_lexicon(texts, romanize=self.acoustic.spelling == "romanized")
        own = None if language == UNKNOWN else self.saved.lexicon(self.saved.languages[language])
        if texts is not None and self.saved.speller is not None:
            return self.saved.speller.lexicon(texts, own)
        if texts is not None and own is None and self.is_bundled:
            _log.warning("with no --lexicon, letters get their usual sounds. `pyasr port` learns them from the speech.")
            return Speller(common_rules()).lexicon(texts)
        return own

    def lacks_lexicon(self) -> InputError:
        names, remedy = self.saved.languages, "--lexicon" if self.acoustic.spelling == "phones" else "--lexicon, --lm"
        return InputError(
            f"the model has {len(names)} languages: give {remedy}, or --language to use its own words "
            f"for one of {', '.join(names)}."
        )
