"""Whole pyasr processes on the benchmark's corpora. Rows that need the same run share it."""

import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.processes import run, usage, with_cache


@dataclass(frozen=True)
class Made:
    path: Path
    seconds: float | None  # None if no time was spent on it here


@dataclass(frozen=True)
class Decoding:
    wer: float
    cer: float
    seconds: float


class Runs:
    def __init__(
        self, bench: Path, work: Path, test_set: str, jobs: int, source_model: Path | None, front_end: str | None = None
    ) -> None:
        self.bench, self.work, self.test_set, self.jobs = bench, work, test_set, jobs
        self._source_model = source_model
        self._front_end = ["--front-end", front_end] if front_end else []
        self._made: dict[str, Made] = {}

    def train_source(self) -> Made:
        return self._make("source.model", "train", self.bench / "source/languages.toml", *self._front_end)

    def source(self) -> Made:
        """The model that ports start from: the one given, or else one trained now."""
        return Made(self._source_model, None) if self._source_model else self.train_source()

    def train(self, corpus: str, part: str, jobs: int | None = None) -> Made:
        return self._make(f"{corpus}-{part}.model", "train", *self._speech(corpus, part), *self._front_end, jobs=jobs)

    def port(self, corpus: str, part: str, tree: str | None = None) -> Made:
        flags = ["--model", self.source().path, *(["--tree", tree] if tree else [])]
        return self._make(
            f"{corpus}-{part}-{tree or 'default'}-port.model", "port", *self._speech(corpus, part), *flags
        )

    def port_from_letters(self, corpus: str, part: str) -> Made:
        speech = self.bench / corpus / part
        return self._make(f"{corpus}-{part}-letters-port.model", "port", speech, "--model", self.source().path)

    def port_with_flags(self, corpus: str, part: str, name: str, *flags: object) -> Made:
        """As users would: with no lexicon, and from the default model unless one was given."""
        source = ["--model", self._source_model] if self._source_model else []
        return self._make(f"{corpus}-{part}-{name}.model", "port", self.bench / corpus / part, *source, *flags)

    def align(self, corpus: str) -> Made:
        return self._make(
            f"align-{corpus}", "align", *self._speech(corpus, self.test_set), "--model", self.source().path
        )

    def decode(self, corpus: str, model: Made, jobs: int | None = None, part: str | None = None) -> Decoding:
        part = part or self.test_set
        name = f"decode-{corpus}-{part}-with-{'given' if model.seconds is None else model.path.stem}"
        flags = ["--model", model.path, "--lm", self.bench / corpus / "lm.arpa"]
        decoded = self._make(name, "decode", *self._speech(corpus, part), *flags, jobs=jobs)
        score = self._score(self.bench / corpus / part, decoded)
        return Decoding(score["wer"], score["cer"], decoded.seconds or 0)

    def decode_with_model_alone(self, corpus: str, model: Made) -> tuple[dict[str, Any], float | None]:
        """The JSON of `score`, and the seconds of decoding."""
        decoded = self.draft(corpus, model)
        return self._score(self.bench / corpus / self.test_set, decoded), decoded.seconds

    def draft(self, corpus: str, model: Made, name: str = "", *flags: object) -> Made:
        """`name` stands for the flags."""
        speech, folder = self.bench / corpus / self.test_set, f"decode-{self.test_set}-with-{model.path.stem}"
        return self._make(f"{folder}-{name}" if name else folder, "decode", speech, "--model", model.path, *flags)

    def measure(self, name: str, *arguments: object) -> tuple[Path, dict[str, float]]:
        """The output of any command that takes --jobs and -o, and its peak memory and CPU time."""
        command = [sys.executable, "-m", "pyasr", *arguments, "--jobs", self.jobs, "-o", self.work / name]
        with tempfile.TemporaryDirectory(prefix="cache-", dir=self.work) as cache:
            return self.work / name, usage(command, self.work / f"{name}.log", with_cache(cache))

    def _score(self, speech: Path, decoded: Made) -> dict[str, Any]:
        return json.loads(self._pyasr("score", "score", speech, decoded.path, "--json")[0])

    def _speech(self, corpus: str, part: str) -> list[object]:
        return [self.bench / corpus / part, "--lexicon", self.bench / corpus / "lexicon.txt"]

    def _make(self, name: str, *arguments: object, jobs: int | None = None) -> Made:
        jobs = jobs or self.jobs
        if jobs != self.jobs:
            name = f"jobs{jobs}-{name}"
        if name not in self._made:
            _, seconds = self._pyasr(name, *arguments, "--jobs", jobs, "-o", self.work / name)
            self._made[name] = Made(self.work / name, seconds)
        return self._made[name]

    def _pyasr(self, name: str, *arguments: object) -> tuple[str, float]:
        # An empty cache each time: a run's seconds include its features, whatever ran before it.
        with tempfile.TemporaryDirectory(prefix="cache-", dir=self.work) as cache:
            environment = with_cache(cache)
            return run([sys.executable, "-m", "pyasr", *arguments], self.work / f"{name}.log", environment)
