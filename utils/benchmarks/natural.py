"""The experiments for whole natural recordings: Jinghpaw tales, and talks between two people."""

import csv
import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyasr
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.processes import run
from benchmarks.runs import Made, Runs
from pyasr._output import Interval, elan_document

SCORER = Path(__file__).parents[2] / "egs/multicast/local/score_stories.py"
TUNED_ON = ("talk00", "talk02", "talk04", "talk06")  # the talks have no dev set, so these stand for one

TALES = Table(
    {
        **{"wer": "WER %", "cer": "CER %", "told_wer": "WER told, heard", "told_new_wer": "new", "cuts": "cuts F1"},
        **{"voices": "right voice %", "named": "named", "misnamed": "misnamed", "search": "search MAP"},
        **{"confidence": "mean confidence %", "right": "right %"},
    },
    "After a port with default flags. egs/multicast/local/score_stories.py says how each is counted.",
)
TALKS = Table({"found": "right voice %", "given": "with --speakers 2"}, "Decoded with the port to Jinghpaw.")


def experiments(runs: Runs) -> Iterator[Experiment]:
    yield Experiment("natural/jinghpaw", TALES, partial(_tales, runs), "jinghpaw")
    yield Experiment("natural/sarawak", TALKS, partial(_talks, runs))


def _model(runs: Runs) -> Made:
    return runs.port_with_flags("jinghpaw", "train", "port")


def _tales(runs: Runs) -> Row:
    recordings, model = sorted((runs.bench / "jinghpaw" / runs.test_set).glob("*.wav")), _model(runs)
    command = [sys.executable, SCORER, truth(runs, "jinghpaw", recordings), runs.draft("jinghpaw", model).path]
    return json.loads(run([*command, model.path, "--json"], runs.work / "stories.log")[0])


def _talks(runs: Runs) -> Row:
    every = sorted((runs.bench / "sarawak/test").glob("*.wav"))
    folder = truth(runs, "sarawak", [each for each in every if (each.stem in TUNED_ON) == (runs.test_set == "dev")])
    (bare := runs.work / "talks").mkdir()
    for each in folder.glob("*.wav"):
        (bare / each.name).symlink_to(each.resolve())
    row = {}
    for name, flags in {"found": (), "given": ("--speakers", 2)}.items():
        decoded, _ = runs.measure(f"talks-{name}", "decode", bare, "--model", _model(runs).path, *flags)
        row[name] = 100 - (pyasr.score(folder, decoded, tier="*utterance").speaker_error or 0)
    return row


def truth(runs: Runs, corpus: str, recordings: list[Path]) -> Path:
    """A folder of the recordings with ELAN files."""
    (folder := runs.work / f"{corpus}-truth").mkdir()
    with (runs.bench / corpus / "phrases.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for path in recordings:
        (folder / path.name).symlink_to(path.resolve())
        tiers: dict[str, list[Interval]] = {}
        for row in (row for row in rows if row["recording"] == path.stem):
            tiers.setdefault(row["speaker"], []).append(
                Interval(float(row["start"]), float(row["end"]), row["text"] or "talk")
            )
        names = {who: "utterance" if len(tiers) == 1 else f"{who} utterance" for who in tiers}
        named, participants = {names[who]: own for who, own in tiers.items()}, {names[who]: who for who in tiers}
        (folder / f"{path.stem}.eaf").write_bytes(elan_document(named, participants, None, folder))
    return folder
