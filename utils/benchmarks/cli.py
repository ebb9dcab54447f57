"""Run pyasr on the unpacked benchmark, and print errors and seconds as Markdown tables, a row at a time.

  utils/benchmark BENCH                          every experiment but those that the lines below name
  utils/benchmark BENCH de/train05/port          one experiment
  utils/benchmark BENCH de '*/none' --set dev    all that begin with de/, and all that match a pattern
  utils/benchmark BENCH field                    the field languages, from their spelling alone, tuning included
  utils/benchmark BENCH 'field/*/train15/port'   the same with default flags only
  utils/benchmark BENCH speed                    two threads against one, the kernel, and the runs to compare with Kaldi
  utils/benchmark BENCH long                     utterances joined into one recording, against the same ones cut
  utils/benchmark BENCH natural                  whole tales and talks: words, cuts, voices, confidences and search
  utils/benchmark BENCH typist                   the keys that `pyasr edit` saves a simulated typist
  utils/benchmark BENCH archive                  search, confidences, lattices, and speakers in joined dialogues
  utils/benchmark BENCH spelling                 with no lexicon or LM: letters alone, and the open vocabulary

An experiment ending in `none` has no speech of its language; `scratch` is `pyasr train`; `port` is `pyasr port` with
its default tree (PDTS). Each time is that of a whole process that starts with an empty feature cache.
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

from benchmarks import accuracy, archive, field, long, natural, speed, spelling, typist
from benchmarks.experiments import Experiment, choose
from benchmarks.kaldi import Kaldi
from benchmarks.processes import BenchmarkError
from benchmarks.runs import Runs
from pyasr._model.bundled import NAMES as BUNDLED

KALDI_JOBS = 2  # as its script has it
RECIPES_NOW = ("claims", "ladder")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("bench", type=Path, metavar="BENCH", help="the unpacked benchmark")
    add("experiments", nargs="*", metavar="EXPERIMENT", help="a name, its first parts, or a shell pattern")
    add("--list", action="store_true", help="name the experiments, and run none")
    add("--set", choices=["test", "dev"], default="test", help="what to score on; tune on dev only")
    add("--test-minutes", type=float, help=argparse.SUPPRESS)  # released, for the experiments that are recipes now
    add("--source-model", type=Path, metavar="MODEL", help="port from this file or bundled model, and train no source")
    add("--front-end", metavar="NAME", help="for the models that the error and speed experiments train")
    add("--jobs", type=int, default=KALDI_JOBS, metavar="N", help="pyasr's threads (default: %(default)s)")
    add("--work", type=Path, metavar="DIR", help="keep models, results and logs, in a new folder within this")
    add("--json", type=Path, metavar="FILE", help="append each row to this as a line of JSON")
    add("--kaldi-baseline", type=Path, metavar="PATH", help="the benchmark's script for Kaldi; needs KALDI_ROOT")
    return parser


def _check(options: argparse.Namespace) -> None:
    if not (options.bench / "source/languages.toml").is_file():
        raise BenchmarkError(f"{options.bench} has no source/languages.toml: name the folder that `unpack` wrote.")
    if any(name.partition("/")[0] in RECIPES_NOW for name in options.experiments):
        raise BenchmarkError("the papers' claims and the ladder are recipes in egs/: docs/claims.md names them.")
    for flag, path in (("--source-model", options.source_model), ("--kaldi-baseline", options.kaldi_baseline)):
        if path and not path.is_file() and not (flag == "--source-model" and str(path) in BUNDLED):
            raise BenchmarkError(f"{flag}: there is no file {path}.")
    if options.kaldi_baseline and not os.environ.get("KALDI_ROOT"):
        raise BenchmarkError("--kaldi-baseline needs a built Kaldi: name its folder in KALDI_ROOT.")
    if options.kaldi_baseline and (options.set, options.jobs) != ("test", KALDI_JOBS):
        raise BenchmarkError(f"Kaldi's script uses the test sets and {KALDI_JOBS} jobs: leave out --set and --jobs.")


@contextmanager
def _new_folder(parent: Path | None) -> Iterator[Path]:
    """Always a new one, since what an earlier run left could shorten a time."""
    if parent is None:
        with tempfile.TemporaryDirectory(prefix="pyasr-benchmark-") as folder:
            yield Path(folder)
    else:
        parent.mkdir(parents=True, exist_ok=True)
        folder = tempfile.mkdtemp(prefix="run-", dir=parent.resolve())
        print(f"Models, results and logs go to {folder}", file=sys.stderr)
        yield Path(folder)


def _runnable(experiments: Sequence[Experiment], runs: Runs) -> list[Experiment]:
    lacking = [
        experiment
        for experiment in experiments
        if experiment.tested_on and not (runs.bench / experiment.tested_on / runs.test_set).is_dir()
    ]
    problem = f"there is no {runs.test_set} set for {', '.join(experiment.name for experiment in lacking)}."
    if len(lacking) == len(experiments):
        raise BenchmarkError(problem)
    if lacking:
        print(f"Left out: {problem}", file=sys.stderr)
    return [experiment for experiment in experiments if experiment not in lacking]


def _measure(experiments: Sequence[Experiment], options: argparse.Namespace) -> bool:
    """Print the tables, and say whether every experiment succeeded. One that fails does not cost the others."""
    succeeded = True
    for table, group in groupby(experiments, lambda experiment: experiment.table):
        print(table.head(), flush=True)
        for experiment in group:
            try:
                rows = experiment.rows()
            except BenchmarkError as error:
                print(f"{experiment.name} failed: {error}", file=sys.stderr)
                succeeded, rows = False, []
            for row in rows:
                print(table.line(row), flush=True)
                if options.json:
                    more = {"set": options.set, "jobs": options.jobs, "cell": row["experiment"]}  # its released name
                    with options.json.open("a", encoding="utf-8") as lines:
                        print(json.dumps(row | more), file=lines)
        print(f"\n{table.note}\n" if table.note else "", flush=True)
    return succeeded


def _benchmark(options: argparse.Namespace, work: Path) -> bool:
    runs = Runs(options.bench, work, options.set, options.jobs, options.source_model, options.front_end)
    kaldi = Kaldi(options.kaldi_baseline, options.bench, work / "kaldi") if options.kaldi_baseline else None
    usual = list(accuracy.experiments(runs))
    every = [
        *usual,
        *speed.experiments(runs, kaldi),
        *long.experiments(runs),
    ]
    every += [*spelling.experiments(runs), *field.experiments(runs), *archive.experiments(runs)]
    every += [*natural.experiments(runs), *typist.experiments(runs)]
    if options.list:
        print("\n".join(experiment.name for experiment in choose(every, options.experiments or ["*"])))
        return True
    experiments = _runnable(choose(every, options.experiments) if options.experiments else usual, runs)
    if not kaldi and any(experiment.table is speed.AGAINST_KALDI for experiment in experiments):
        print("To time Kaldi too, set KALDI_ROOT and give --kaldi-baseline.", file=sys.stderr)
    if options.json:
        options.json.open("a").close()  # fail now, not after the first experiment
    return _measure(experiments, options)


def main() -> None:
    parser = _parser()
    options = parser.parse_intermixed_args()
    try:
        _check(options)
        with _new_folder(options.work) as work:
            sys.exit(0 if _benchmark(options, work) else 1)
    except (BenchmarkError, OSError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130)
