"""The experiments that join utterances into one long recording, and compare it with the same utterances cut."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyasr
from benchmarks.confidence import score_confidences
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.folders import read_folder, write_folder
from benchmarks.joined import FAULT_EVERY, Place, agreement, join, marks
from benchmarks.runs import Runs
from pyasr._corpus import read_corpus

CORPORA = ("de", "ko")
PORTED_ON = "train05"
HOUR, PART_OF_HOUR = "train", "train05"  # of de
REPLACED = 0.1  # of a transcript's words

_TIMES = {"within_20ms": "% within 20 ms", "within_50ms": "% within 50 ms"}
_USAGE = {"peak_mb": "peak MB", "cpu_seconds": "CPU s"}
DECODING = Table(
    {"audio": "audio", "wer": "WER %", "cer": "CER %", "auc": "confidence AUC", "nce": "NCE"} | _USAGE,
    f"The source model is ported on {PORTED_ON}.",
    left=1,
)
ALIGNMENT = Table(
    {"unwritten": "text left out", "unspoken": "extra text", "wrong": "wrong text", "false": "false marks"}
    | _TIMES
    | _USAGE,
    f"The source model aligns. With faults, one utterance in {FAULT_EVERY} has one. Words' starts and ends are "
    f"compared with those of the cut utterances; in the hour, with those of {PART_OF_HOUR}, which it holds.",
)
CONFIDENCES = Table(
    {"command": "command", "auc": "confidence AUC", "nce": "NCE"},
    f"decode has the ported model's own LM and an open vocabulary. align has the source model, and {REPLACED:.0%} of "
    "the words replaced at random.",
    left=1,
)


def experiments(runs: Runs) -> Iterator[Experiment]:
    for corpus in CORPORA:
        yield Experiment(f"long/decode/{corpus}", DECODING, partial(_decoding, runs, corpus), corpus)
    for corpus in CORPORA:
        measure = partial(_alignment, runs, corpus, runs.test_set, runs.test_set, faulty=True)
        yield Experiment(f"long/faults/{corpus}", ALIGNMENT, measure, corpus)
    yield Experiment("long/hour", ALIGNMENT, partial(_alignment, runs, "de", HOUR, PART_OF_HOUR, faulty=False))
    for corpus in CORPORA:
        yield Experiment(f"long/confidence/{corpus}", CONFIDENCES, partial(_confidences, runs, corpus), corpus)


def _decoding(runs: Runs, corpus: str) -> Iterator[Row]:
    flags = ["--model", runs.port(corpus, PORTED_ON).path, *_lexicon(runs, corpus), "--formats", "ctm"]
    flags += ["--lm", runs.bench / corpus / "lm.arpa"]
    joined, _ = _joined(runs, corpus, runs.test_set, faulty=False)
    for audio, folder in (("cut", runs.bench / corpus / runs.test_set), ("joined", joined)):
        decoded, used = runs.measure(f"decode-{corpus}-{audio}", "decode", folder, *flags)
        score = pyasr.score(folder, decoded)
        yield {"audio": audio, "wer": score.wer, "cer": score.cer} | score_confidences(folder, decoded) | used


def _alignment(runs: Runs, corpus: str, part: str, cut_part: str, *, faulty: bool) -> Row:
    flags = ["--model", runs.source().path, *_lexicon(runs, corpus)]
    joined, places = _joined(runs, corpus, part, faulty=faulty)
    whole, used = runs.measure(f"align-{joined.name}", "align", joined, *flags)
    folder = runs.bench / corpus / cut_part
    cut, _ = runs.measure(f"align-{corpus}-{cut_part}", "align", folder, *flags, "--formats", "ctm")
    return {
        **marks(whole / "mismatches.tsv", places),
        **agreement(cut / "words.ctm", whole / "words.ctm", places),
        **used,
    }


def _confidences(runs: Runs, corpus: str) -> Iterator[Row]:
    folder, chance = runs.bench / corpus / runs.test_set, random.Random(0)
    utterances = read_folder(folder)
    words = [word for each in utterances for word in each.text.split()]

    def mistyped(text: str) -> str:
        return " ".join(chance.choice(words) if chance.random() < REPLACED else word for word in text.split())

    typed = write_folder(
        runs.work / f"{corpus}-typed", (each._replace(text=mistyped(each.text)) for each in utterances)
    )
    commands = {
        "decode": [folder, "--model", runs.port(corpus, PORTED_ON).path, "--vocabulary", "open"],
        "align": [typed, "--model", runs.source().path, *_lexicon(runs, corpus)],
    }
    for command, arguments in commands.items():
        output, _ = runs.measure(f"{command}-{corpus}-confidence", command, *arguments, "--formats", "ctm")
        yield {"command": command} | score_confidences(folder, output)


def _joined(runs: Runs, corpus: str, part: str, *, faulty: bool) -> tuple[Path, dict[str, Place]]:
    folder = runs.work / f"{corpus}-{part}-{'faulty' if faulty else 'joined'}"
    return folder, join(read_corpus(runs.bench / corpus / part, need_text=True).utterances, folder, faulty)


def _lexicon(runs: Runs, corpus: str) -> list[object]:
    return ["--lexicon", runs.bench / corpus / "lexicon.txt"]
