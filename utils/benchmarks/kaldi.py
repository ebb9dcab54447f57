"""Kaldi's seconds and errors, from the benchmark's `kaldi_baseline` script, which prints a line of JSON a step."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.processes import BenchmarkError, run

Step = dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    seconds: float
    wer: float
    cer: float


class Kaldi:
    """Every time includes that of the features. `work` must be new, since the script skips what it finds done."""

    def __init__(self, script: Path, bench: Path, work: Path) -> None:
        self._script, self._bench, self._work = script, bench, work
        self._steps: dict[tuple[str, ...], list[Step]] = {}

    def train(self, corpus: str, part: str) -> Outcome:
        steps = self._run("scratch", corpus, part)
        return _outcome(self._training_seconds(steps, corpus, part), _last(steps, "decode"))

    def train_source(self, unheard: str) -> Outcome:
        """The errors are on a language that the model has not heard."""
        seconds = self._training_seconds(self._run("source"), "source", "train")
        return _outcome(seconds, _last(self._run("port", unheard), "decode"))

    def decode(self, corpus: str, part: str) -> Outcome:
        """The test set, graph building included, with the model trained on `part`."""
        decoding = _last(self._run("scratch", corpus, part), "decode")
        seconds = self._feature_seconds(corpus, "test") + decoding["graph_seconds"] + decoding["seconds"]
        return _outcome(seconds, decoding)

    def bootstrap(self, corpus: str, part: str) -> Outcome:
        """A new tree from the source model's alignment.

        The script times that alignment in one step with MAP, which is no part of a bootstrap. The step is left out.
        """
        self._run("source")
        steps = self._run("port", corpus, part)
        return _outcome(self._training_seconds(steps, corpus, part), _last(steps, "decode"))

    def _training_seconds(self, steps: list[Step], corpus: str, part: str) -> float:
        return self._feature_seconds(corpus, part) + sum(_last(steps, "train")["seconds"].values())

    def _feature_seconds(self, corpus: str, part: str) -> float:
        # Only the first run that needs a set computes its features.
        about = [
            step for steps in self._steps.values() for step in steps if step.get("data") == f"data/{corpus}_{part}"
        ]
        return _last(about, "features")["seconds"]

    def _run(self, *arguments: str) -> list[Step]:
        if arguments not in self._steps:
            self._work.mkdir(exist_ok=True)
            command = [sys.executable, self._script, self._bench, self._work, *arguments]
            printed, _ = run(command, self._work / f"{'-'.join(arguments)}.log")
            self._steps[arguments] = [json.loads(line) for line in printed.splitlines() if line.startswith("{")]
        return self._steps[arguments]


def _last(steps: list[Step], kind: str) -> Step:
    for step in reversed(steps):
        if step.get("step") == kind:
            return step
    raise BenchmarkError(f'the Kaldi script reported no "{kind}" step.')


def _outcome(seconds: float, decoding: Step) -> Outcome:
    return Outcome(seconds, decoding["wer"], decoding["cer"])
