"""Untimed pyasr runs, scored by utterance. They share one feature cache, and no command runs twice."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

import pyasr
from benchmarks import subsets
from benchmarks.bootstrap import Count, Counts
from benchmarks.processes import BenchmarkError, run, with_cache
from benchmarks.runs import Runs

BY_CHARACTERS = ("ko",)  # its words are long


class Trials:
    def __init__(self, runs: Runs, test_minutes: float) -> None:
        self.bench, self.test_set, self.test_minutes = runs.bench, runs.test_set, test_minutes
        self.work = runs.work / "trials"
        self._runs = runs
        self._outcomes: dict[tuple[str, ...], Path | BenchmarkError] = {}
        self._read: dict[Path, list[subsets.Utterance]] = {}

    def source(self) -> Path:
        return self._runs.source().path

    def utterances(self, folder: Path) -> list[subsets.Utterance]:
        if folder not in self._read:
            self._read[folder] = subsets.read_folder(folder)
        return self._read[folder]

    def folder(self, name: str, utterances: Sequence[subsets.Utterance]) -> Path:
        if not utterances:
            raise BenchmarkError(f"there is no speech left for {name}.")
        return subsets.write_folder(self.work / name, utterances)

    def lexicon(self, corpus: str) -> list[object]:
        return ["--lexicon", self.bench / corpus / "lexicon.txt"]

    def scratch(self, corpus: str, part: str, *flags: object) -> Path:
        return self.make("train", self.bench / corpus / part, *self.lexicon(corpus), *flags)

    def port(self, corpus: str, speech: Path, *flags: object, source: Path | None = None) -> Path:
        model = source or self.source()
        return self.make(
            "port", speech, *self.lexicon(corpus), "--model", model, "--no-estimate", "--no-network", *flags
        )

    def test(self, corpus: str, model: Path, *flags: object, part: str | None = None, letters: bool = False) -> Counts:
        """Errors on the first minutes of a corpus's test set. A model of `letters` needs no lexicon."""
        part = part or self.test_set
        chosen = subsets.take(self.utterances(self.bench / corpus / part), self.test_minutes)
        words = [*([] if letters else self.lexicon(corpus)), "--lm", self.bench / corpus / "lm.arpa"]
        speech = self.folder(f"{corpus}-{part}", chosen)
        return self.errors(speech, model, *words, *flags, characters=corpus in BY_CHARACTERS)

    def errors(self, speech: Path, model: Path, *flags: object, characters: bool = False) -> Counts:
        decoded = self.make("decode", speech, "--model", model, *flags)
        try:
            scores = pyasr.score(speech, decoded).utterances
        except pyasr.InputError as error:
            raise BenchmarkError(str(error)) from None
        counted = {each.id: each.characters if characters else each.words for each in scores}
        return {name: Count(each.errors, each.reference) for name, each in counted.items()}

    def make(self, *arguments: object) -> Path:
        """The output of a pyasr command."""
        words = tuple(map(str, arguments))
        if words not in self._outcomes:
            try:
                self._outcomes[words] = self._run(words, self.work / f"{len(self._outcomes):03}-{words[0]}")
            except BenchmarkError as error:
                self._outcomes[words] = error
        if isinstance(outcome := self._outcomes[words], BenchmarkError):
            raise outcome
        return outcome

    def _run(self, words: Sequence[str], output: Path) -> Path:
        command = ["pyasr", *words, "--jobs", str(self._runs.jobs), "-o", str(output)]
        self.work.mkdir(exist_ok=True)
        with (self.work / "commands.txt").open("a", encoding="utf-8") as record:
            print(shlex.join(command), file=record)
        environment = with_cache(self.work / "cache")
        run([sys.executable, "-m", *command], output.with_suffix(".log"), environment)
        return output
