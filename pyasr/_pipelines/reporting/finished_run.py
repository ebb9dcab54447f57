"""What a finished `decode` or `align` read and wrote, found again. Asking for what is missing raises InputError."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pyasr._base.errors import InputError
from pyasr._base.text import is_noise, read_text
from pyasr._corpus import Corpus, Utterance, for_drafting
from pyasr._corpus.kaldi.tables import id_key, read_table
from pyasr._features import same_front_end
from pyasr._lexicon import Lexicon
from pyasr._library.inputs import ChosenModel, ModelSource, Reader, as_model, is_bundled
from pyasr._model.model import SavedModel
from pyasr._output import SPEAKERS, Interval, read_rttm
from pyasr._unit_analysis.polyphones import Text
from pyasr._writing import WritingSystem


@dataclass(frozen=True)
class Record:
    """A run.json, with the user's flags in place of what they name."""

    facts: Mapping[str, Any]
    reader: Reader

    @staticmethod
    def read(path: Path, allow_commands: bool, **given: object) -> "Record":
        """A folder may come from anyone, so its word is not enough to run commands."""
        with _json(path) as facts:
            if not all(isinstance(facts.get(name), str | None) for name in ("corpus", "lexicon", "model", "language")):
                raise TypeError
            recorded = {"encoding": facts["reader"]["encoding"], "allow_commands": allow_commands}  # all runs have it
            flags: dict[str, Any] = facts["reader"] | recorded
            flags |= {name: tuple(value) for name, value in flags.items() if isinstance(value, list)}
            chosen = {name: place for name, place in given.items() if place is not None}
            return Record({**facts, "command": str(facts["command"]), **chosen}, Reader(**flags))

    def place(self, name: str, flag: str) -> Any:
        place = self.facts.get(name)
        if place is None:
            raise InputError(f"the run did not record where its {flag} is: name it with --{flag}.")
        if not (isinstance(place, SavedModel) or (name == "model" and is_bundled(place)) or Path(place).exists()):
            raise InputError(f"the {flag} is no longer at {place}: name it with --{flag}.")
        return place


@contextmanager
def _json(path: Path) -> Iterator[Any]:
    try:
        yield json.loads(read_text(path))
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError("this file is damaged: run the command that wrote it again.", path) from None


@dataclass(frozen=True)
class FinishedRun:
    folder: Path
    record: Record
    given_source: ModelSource | None

    @property
    def is_decoding(self) -> bool:
        return self.record.facts["command"] == "decode"

    @cached_property
    def corpus(self) -> Corpus:
        reader, place = self.record.reader, self.record.place("corpus", "corpus")
        if self.is_decoding:
            corpus = reader.corpus(place, need_text=False)
            return corpus if self.record.facts.get("phones") else for_drafting(corpus)
        return reader.corpus(place, need_text=True, with_unchecked=True)

    @cached_property
    def transcribed(self) -> list[Utterance]:
        if not (utterances := [each for each in self.corpus.utterances if each.text and each.text.strip()]):
            raise InputError("the corpus has no transcripts.")
        return utterances

    @cached_property
    def heard(self) -> dict[str, str]:
        """By the corpus's ids."""
        if not self.is_decoding:
            raise InputError("`align` recognizes nothing: this needs the folder of `decode`.")
        utterances, rows = self.transcribed, read_table(self.folder / "text", None, [])
        if not (texts := {each.id: rows[id_key(each.id)].value for each in utterances if id_key(each.id) in rows}):
            raise InputError("none of its ids has a transcript in the corpus.", self.folder / "text")
        return texts

    @cached_property
    def turns(self) -> dict[str, list[Interval]]:
        """By recording. Only `decode` finds them."""
        path = self.folder / SPEAKERS
        return read_rttm(path) if self.is_decoding and path.is_file() else {}

    @cached_property
    def model(self) -> SavedModel:
        return as_model(self.record.place("model", "model"), self._audio())

    def _audio(self) -> list[Utterance]:
        """It tells which twin of a bundled model was used."""
        with suppress(InputError):
            return self.corpus.utterances
        return []

    @cached_property
    def chosen(self) -> ChosenModel:
        # Of a bundled model's runs, only `align` guesses the sounds of letters.
        bundled = is_bundled(self.record.facts.get("model"))
        return ChosenModel(self.model, bundled, self.record.reader, not self.is_decoding)

    @cached_property
    def writing(self) -> WritingSystem:
        """The model's, if that can still be found."""
        own = None
        with suppress(InputError):
            own = self.chosen.own_writing(self.language)
        return self.record.reader.writing([each.text or "" for each in self.transcribed], own=own)

    @property
    def language(self) -> int:
        return self.chosen.language_number(self.record.facts.get("language"))

    @cached_property
    def lexicon(self) -> Lexicon:
        """Where it goes by the spelling, it has the words that were said and those that were heard."""
        texts = [each.text or "" for each in self.transcribed]
        if not self.record.facts.get("phones"):
            with suppress(InputError):
                texts += self.heard.values()
        return self._lexicon_for(texts)

    def _lexicon_for(self, texts: list[str]) -> Lexicon:
        path = self.record.facts.get("lexicon") and self.record.place("lexicon", "lexicon")
        if (lexicon := self.chosen.lexicon(path, self.language, texts)) is None:
            raise InputError("the model has several languages, and the run named none: give --lexicon.")
        return lexicon

    @cached_property
    def text(self) -> Text:
        return _text(self.lexicon, self.transcribed)

    def beside_model(self, name: str) -> Path:
        """A record of the run that made the model."""
        model = self.record.place("model", "model")
        if isinstance(model, SavedModel):
            raise InputError("the model was not given as a file, beside which its records lie.")
        if is_bundled(model):
            raise InputError(f"{model} is a bundled model, which was not ported and has no record of its training.")
        if not (path := Path(f"{model}.{name}")).exists():
            raise InputError(f"there is no {path.name} beside the model.")
        return path

    @cached_property
    def making(self) -> Record:
        return Record.read(self.beside_model("run.json"), self.record.reader.allow_commands)

    @cached_property
    def curves(self) -> dict[str, list[float]]:
        with _json(self.beside_model("training.json")) as stages:
            curves = {name: list(map(float, values)) for name, values in stages.items() if values}
            if not all(math.isfinite(value) for values in curves.values() for value in values):
                raise ValueError
        if not curves:
            raise InputError("no round of training was recorded for this model.")
        return curves

    @cached_property
    def training_text(self) -> Text:
        if not Path(place := self.making.facts.get("corpus") or "").name or not Path(place).exists():
            raise InputError("the model's training corpus is not where it was.")
        utterances = self.making.reader.corpus(place, need_text=True).utterances
        return _text(self._lexicon_for([each.text or "" for each in utterances]), utterances)

    @cached_property
    def source(self) -> SavedModel:
        """The model that the run's was ported from."""
        front_end, place = self.model.acoustic.front_end, self.given_source
        if place is None:
            if self.making.facts["command"] != "port":
                raise InputError("the model was trained from scratch, not ported.")
            place = self.making.place("model", "source")
        for audio in ([], self._audio()):
            if same_front_end((source := as_model(place, audio)).acoustic.front_end, front_end):
                return source
        raise InputError("the source has another front end, so the model is not from it: name the right --source.")


def _text(lexicon: Lexicon, utterances: list[Utterance]) -> Text:
    sentences = [[key for key in lexicon.tokenize(each.text or "") if not is_noise(key)] for each in utterances]
    if not any(sentences):
        raise InputError("the transcripts have no words.")
    return Text(lexicon, sentences)
