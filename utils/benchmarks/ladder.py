"""The porting ladder S1 to S14 of Schultz and Waibel (2001), on Korean."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import subsets
from benchmarks.bootstrap import Counts, error_rate
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.trials import Trials

CORPUS = "ko"
TABLE = Table(
    {
        "method": "method",
        "minutes": "minutes",
        "speakers": "speakers",
        "paper": "paper's WER %",
        "error": "CER %",
        "interval": "95% interval",
    },
    left=1,
)


@dataclass(frozen=True)
class Rung:
    method: str
    paper: float
    minutes: int = 0
    flags: tuple[str, ...] = ()
    speakers: int = 8
    context: bool = True  # whether the source has any
    good_labels: bool = False  # alignments by the model of all the speech


_MLLR, _BOOTSTRAP, _PDTS = ("--tree", "keep", "--update", "mllr"), ("--tree", "new"), ("--tree", "pdts")
RUNGS = {
    "S1": Rung("transfer", 72.0),
    "S2": Rung("transfer, no context", 69.1, context=False),
    "S3": Rung("bootstrap", 46.5, 15, _BOOTSTRAP),
    "S4": Rung("MLLR, no context", 57.1, 15, _MLLR, context=False),
    "S5": Rung("Viterbi training", 52.2, 15, ("--tree", "keep", "--update", "ml")),
    "S6": Rung("MLLR", 49.9, 15, _MLLR),
    "S7": Rung("MLLR, good alignments", 43.3, 15, _MLLR, good_labels=True),
    "S8": Rung("MLLR, good alignments", 40.6, 25, _MLLR, good_labels=True),
    "S9": Rung("bootstrap, good alignments", 32.8, 25, _BOOTSTRAP, good_labels=True),
    "S10": Rung("PDTS, good alignments", 28.9, 25, _PDTS, good_labels=True),
    "S11": Rung("PDTS, good alignments", 24.1, 45, _PDTS, good_labels=True),
    "S12": Rung("PDTS, good alignments", 22.4, 45, _PDTS, speakers=16, good_labels=True),
    "S13": Rung("PDTS, good alignments", 19.6, 90, _PDTS, speakers=16, good_labels=True),
    "S14": Rung("all the speech, from scratch", 19.0),
}
_TOP = "S14"


def errors(trials: Trials, name: str) -> Counts:
    return trials.test(CORPUS, _model(trials, name))


def experiments(trials: Trials) -> Iterator[Experiment]:
    def row(name: str) -> Row:
        rate, speech = error_rate([errors(trials, name)]), _speech(trials, name)
        return {
            "method": RUNGS[name].method,
            "minutes": round(subsets.total_minutes(speech)),
            "speakers": len({each.speaker for each in speech}),
            "paper": RUNGS[name].paper,
            "error": rate.value,
            "interval": (rate.low, rate.high),
        }

    for name in RUNGS:
        yield Experiment(f"ladder/{name}", TABLE, partial(row, name), CORPUS)


def _speech(trials: Trials, name: str) -> list[subsets.Utterance]:
    whole = trials.utterances(trials.bench / CORPUS / "train")
    return whole if name == _TOP else subsets.take(whole, RUNGS[name].minutes, RUNGS[name].speakers)


def _model(trials: Trials, name: str) -> Path:
    if name == _TOP:
        return trials.scratch(CORPUS, "train")
    rung, languages = RUNGS[name], trials.bench / "source/languages.toml"
    source = trials.source() if rung.context else trials.make("train", languages, "--context", 0)
    if not rung.minutes:
        return source
    speech = trials.folder(f"{CORPUS}-{rung.minutes}-by-{rung.speakers}", _speech(trials, name))
    labels = ["--labels-from", _model(trials, _TOP)] if rung.good_labels else []
    return trials.port(CORPUS, speech, *rung.flags, *labels, source=source)
