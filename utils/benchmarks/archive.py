"""The experiments for whole recordings: finding words, confidences, lattices and speakers."""

import random
import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import pyasr
from benchmarks import dialogues, field
from benchmarks.confidence import score_confidences
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.processes import BenchmarkError, run
from benchmarks.retrieval import score_search, time_search
from benchmarks.runs import Runs
from pyasr._corpus import read_corpus
from pyasr._corpus.kaldi.tables import read_table
from pyasr._library.inputs import Resources
from pyasr._library.recognition.speakers import cut_into_turns
from pyasr._model.model import SavedModel
from pyasr._output import Interval

HOURS = 100
DIALOGUE_SECONDS = (120, 180, 240, 300)  # each for every number of voices

SEARCH = Table(
    {
        "queries": "queries",
        "exact": "exact match",
        "fuzzy": "fuzzy match",
        "search": "search",
        "mb_an_hour": "MB an hour",
    },
    "Mean average precision in percent, with default flags and a port of train15.",
)
SEARCH_TIME = Table({"median_ms": "median ms", "longest_ms": "longest ms"}, f"Of one query in {HOURS} hours.")
CONFIDENCES = Table(
    {"auc": "confidence AUC", "nce": "NCE", "near_90": "words at 0.85 to 0.95", "right_near_90": "% right"}
)
ORACLE = Table({"wer": "WER %", "oracle": "oracle WER %"}, "By Kaldi's lattice-oracle, with a port of train15.")
SPEAKERS = Table(
    {
        "dialogues": "dialogues",
        "given": "% with --speakers",
        "found": "% without",
        "named": "% named",
        "misnamed": "% misnamed",
    },
    "Of the time of joined dialogues, what goes to the right voice. Names are those of train15's speakers.",
)


def experiments(runs: Runs) -> Iterator[Experiment]:
    for name, table, measure in (("search", SEARCH, score_search), ("confidence", CONFIDENCES, score_confidences)):
        for corpus in field.CORPORA:
            yield Experiment(f"archive/{name}/{corpus}", table, partial(_of_draft, runs, corpus, measure), corpus)
    timed = partial(time_search, hours=HOURS, folder=runs.work / "archive")
    yield Experiment("archive/search-time", SEARCH_TIME, partial(_of_draft, runs, "kichwa", timed), "kichwa")
    for corpus in ("de", "ko"):
        yield Experiment(f"archive/oracle/{corpus}", ORACLE, partial(_oracle, runs, corpus), corpus)
    for corpus in ("cs", "ko", "cherokee"):
        yield Experiment(f"archive/speakers/{corpus}", SPEAKERS, partial(_speakers, runs, corpus), corpus)


def _of_draft(runs: Runs, corpus: str, measure: Callable[[Path, Path], Row]) -> Row:
    decoded = runs.draft(corpus, runs.port_with_flags(corpus, field.USUAL_PART, "port"))
    return measure(runs.bench / corpus / runs.test_set, decoded.path)


def _oracle(runs: Runs, corpus: str) -> Row:
    if not shutil.which("lattice-oracle"):
        raise BenchmarkError("Kaldi's lattice-oracle is not on the path. conda-forge's kaldi has it.")
    speech, model = runs.bench / corpus / runs.test_set, runs.port(corpus, "train15").path
    flags = ["--model", model, "--lexicon", speech.parent / "lexicon.txt", "--lm", speech.parent / "lm.arpa"]
    decoded, _ = runs.measure(f"lattices-{corpus}", "decode", speech, *flags, "--lattices")
    numbers = dict(map(str.split, (decoded / "words.txt").read_text("utf-8").splitlines()))
    said = {name: row.value.split() for name, row in read_table(speech / "text", None, []).items()}
    lines = (" ".join([name, *(numbers[word] for word in words)]) + "\n" for name, words in said.items())
    (references := runs.work / f"references-{corpus}.txt").write_text("".join(lines), "utf-8")
    command = ["lattice-oracle", f"ark,t:{decoded / 'lattices.txt'}", f"ark,t:{references}", "ark:/dev/null", "ark,t:-"]
    errors = dict(map(str.split, run(command, runs.work / f"oracle-{corpus}.log")[0].splitlines()))
    oracle = sum(int(errors[name]) for name in said) / sum(map(len, said.values()))
    return {"wer": pyasr.score(speech, decoded).wer, "oracle": 100 * oracle}


def _speakers(runs: Runs, corpus: str) -> Row:
    speakers = dialogues.speakers_of(read_corpus(runs.bench / corpus / runs.test_set, need_text=False).utterances)
    model = SavedModel.load(runs.port_with_flags(corpus, field.USUAL_PART, "port").path)
    (folder := runs.work / f"dialogues-{corpus}").mkdir()
    chance, shares = random.Random(0), list[list[float]]()
    for count in (min(each, len(speakers)) for each in (2, 3, 4)):
        for seconds in DIALOGUE_SECONDS:
            path, chosen = folder / f"{len(shares)}.wav", chance.sample(sorted(speakers), count)
            true = dialogues.join({name: speakers[name] for name in chosen}, seconds, chance, path)
            given, found = (_turns(path, each, model) for each in (count, None))
            shares.append(
                [
                    *(dialogues.right_share(true, each) for each in (given, found)),
                    *dialogues.named_shares(true, found, model.voices),
                ]
            )
    means = (100 * np.mean(shares, axis=0)).tolist()
    return {"dialogues": len(shares)} | dict(zip(("given", "found", "named", "misnamed"), means, strict=True))


def _turns(path: Path, count: int | None, model: SavedModel) -> list[Interval]:
    """Those that `decode` writes, without the time that recognition takes."""
    (cut,) = cut_into_turns(read_corpus(path, need_text=False).utterances, count, model, Resources()).values()
    return cut.speakers.spoken
