"""How `train` scales.

passes:  the bytes and the serial time of each kind of pass, and from them an estimate for large corpora
tenfold: wall time and peak anonymous memory on a corpus and on ten times it (Linux only)
"""

import argparse
import json
import math
import operator
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import partial, reduce
from pathlib import Path
from typing import Any
from unittest import mock

from threadpoolctl import threadpool_limits

import pyasr
from pyasr._corpus import read_corpus, read_languages
from pyasr._execution.cluster import BUNDLES_A_THREAD
from pyasr._execution.remote import pack
from pyasr._execution.shards import LONGEST_SECONDS, Shards
from pyasr._execution.sums import GROUP, add_as_tree
from pyasr._execution.workers import Step, start_workers
from pyasr._library.inputs import resources as speech_inputs

HOURS = (275, 10_000)
CORES = (8, 32, 128, 512)
CORES_A_WORKER = 32
BYTES_A_SECOND = 1e9
COPIES = 10
READING = "(reading and placing)"


class Meter:
    """Workers that run each task at once, and book its CPU time and the bytes that a cluster would move.

    The driver's time goes to the pass before it: as `collecting` while it draws results, and as `updating` after.
    """

    jobs = 1

    def __init__(self) -> None:
        self.passes: defaultdict[str, Any] = defaultdict(Counter)
        self.shards = 0
        self._pass, self._phase = READING, "collecting"
        self._since = time.thread_time()

    def book(self, column: str | None = None) -> None:
        now = time.thread_time()
        self.passes[self._pass][column or self._phase] += now - self._since
        self._since = now

    def place(self, values: Sequence[Any]) -> list[Any]:
        self.shards = len(values)
        self.passes[READING].update(runs=1, placed=sum(len(pack(value)) for value in values))
        return list(values)

    def apply(self, parts: list[Any], step: Step, arguments: Sequence[Any]) -> list[Any]:
        return list(self._results(parts, step, arguments, "parallel"))

    def gather(self, parts: list[Any], step: Step, arguments: Sequence[Any]) -> Iterator[Any]:
        for result in self._results(parts, step, arguments, "collecting"):
            self.passes[self._pass]["gathered"] += len(pack(result))
            yield result

    def total(self, parts: list[Any], step: Step, arguments: Sequence[Any]) -> Any:
        terms = self._results(parts, step, arguments, "parallel")  # a cluster adds on its workers
        result = add_as_tree(terms, len(parts), partial(reduce, operator.iadd))
        self.passes[self._pass]["summed"] += len(pack(result))
        return result

    def _results(self, parts: list[Any], step: Step, arguments: Sequence[Any], between: str) -> Iterator[Any]:
        shared = sum(len(pack(argument)) for argument in arguments)
        self.book()
        self._pass = f"{step.__module__.rpartition('.')[2]}.{step.__name__}"
        self.passes[self._pass].update(runs=1, shared=shared)
        for part in parts:
            result = step(part, *arguments)
            self.book("parallel")
            yield result
            self.book(between)
        self._phase = "updating"


def seconds_a_task(tasks: int = 31, passes: int = 10) -> float:
    """The CPU time of driver and scheduler together, which here share this process. So few shards are not bundled."""
    from distributed import Client, LocalCluster

    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(1, 1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet) as cluster,
        Client(cluster) as client,
        start_workers(1, client) as workers,
    ):
        shards = Shards.place(workers, range(tasks))
        shards.total(abs)
        start = time.process_time()
        for _ in range(passes):
            shards.total(abs)
        return (time.process_time() - start) / tasks / passes


def estimate(run: Counter[str], times: float, hours: float, cores: int, task_seconds: float) -> float:
    """Seconds for `hours` of speech, which is `times` what `run` measured.

    It adds the time of workers, driver and network with no overlap, and assumes storage that keeps up. Fixed costs,
    such as reading a lexicon, count as if they grew with the speech, so measure on hours of it.
    """
    shards, workers = math.ceil(hours * 3600 / LONGEST_SECONDS), math.ceil(cores / CORES_A_WORKER)
    growth = math.sqrt(times)  # of the model
    tasks = math.ceil(shards / GROUP) if shards >= BUNDLES_A_THREAD * GROUP * cores else shards
    on_workers = run["parallel"] * times * math.ceil(tasks / cores) / tasks
    on_driver = run["collecting"] * times + run["updating"] * growth + run["runs"] * tasks * task_seconds
    moved = (run["placed"] + run["gathered"]) * times + (run["shared"] * workers + run["summed"] * GROUP) * growth
    return on_workers + on_driver + moved / BYTES_A_SECOND


def measure_passes(languages: Path, work: Path) -> None:
    corpora = (read_corpus(language.corpus, need_text=True) for language in read_languages(languages))
    hours = sum(each.duration for corpus in corpora for each in corpus.utterances) / 3600
    os.environ["XDG_CACHE_HOME"] = str(work)
    train, meter = pyasr.train, Meter()
    with threadpool_limits(1), mock.patch.object(speech_inputs, "start_workers", return_value=nullcontext(meter)):
        train(languages, work / "model")
    meter.book()
    run: Counter[str] = sum(meter.passes.values(), Counter())
    task_seconds = seconds_a_task()

    print(f"{hours:.2f} hours in {meter.shards} shards; Dask takes {1000 * task_seconds:.1f} ms a task.\n")
    _head("pass", "runs", "MB sent a run", "MB received a run", "workers, s", "driver, s", "serial share")
    for name, row in [*meter.passes.items(), ("all of `train`", run)]:
        runs = 1 if row is run else row["runs"]
        sent, received = ((row[a] + row[b]) / runs / 1e6 for a, b in (("placed", "shared"), ("gathered", "summed")))
        serial = row["collecting"] + row["updating"]
        share = f"{serial / max(serial + row['parallel'], 1e-9):.1%}"
        _row(name, runs, f"{sent:.3f}", f"{received:.3f}", f"{row['parallel']:.2f}", f"{serial:.2f}", share)
    print("\nAn estimate, in minutes:\n")
    _head("hours", *(f"{cores} cores" for cores in CORES))
    for large in HOURS:
        seconds = (estimate(run, large / hours, large, c, task_seconds) for c in CORES)
        _row(f"{large:,}", *(f"{each / 60:,.0f}" for each in seconds))


def repeat_corpus(source: Path, folder: Path, copies: int) -> None:
    """The audio gets new names as well, or the copies would share their features."""
    folder.mkdir(parents=True)
    utterances = read_corpus(source, need_text=True).utterances
    audio = {each.recording: Path(each.source.location.name) for each in utterances}
    tables = defaultdict(list)
    for copy in range(copies):
        for number, (recording, original) in enumerate(audio.items()):
            link = folder / f"{copy}-{number}{original.suffix}"
            try:
                link.hardlink_to(original.resolve())
            except OSError:  # another file system, or another's file
                shutil.copyfile(original, link)
            tables["wav.scp"].append(f"c{copy}-{recording} {link}\n")
        for each in utterances:
            tables["segments"].append(f"c{copy}-{each.id} c{copy}-{each.recording} {each.start} {each.end}\n")
            tables["utt2spk"].append(f"c{copy}-{each.id} c{copy}-{each.speaker}\n")
            tables["text"].append(f"c{copy}-{each.id} {each.text}\n")
    for name, lines in tables.items():
        (folder / name).write_text("".join(lines), encoding="utf-8")


def train_on_copies(languages: Path, folder: Path, copies: int, flags: Sequence[str]) -> tuple[float, float]:
    """The seconds and the peak megabytes of a whole process, with a cold cache."""
    tables = []
    for language in read_languages(languages):
        if language.lexicon is None:
            sys.exit(f"{languages}: [{language.name}] names no lexicon.")
        repeat_corpus(language.corpus, folder / language.name, copies)
        keys = {"corpus": language.name, "lexicon": str(language.lexicon.absolute())}
        tables += [f'["{language.name}"]', *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
    (folder / "languages.toml").write_text("\n".join(tables), encoding="utf-8")
    command = [sys.executable, "-m", "pyasr", "train", f"{folder}/languages.toml", "-o", f"{folder}/model", *flags]
    start, peak = time.monotonic(), 0.0
    with subprocess.Popen(command, env=os.environ | {"XDG_CACHE_HOME": str(folder)}, stdout=sys.stderr) as process:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            peak = max([peak, *(int(line.split()[1]) * 1024 / 1e6 for line in status if line.startswith("RssAnon"))])
            time.sleep(0.02)
    if process.returncode:
        sys.exit(process.returncode)
    return time.monotonic() - start, peak


def measure_tenfold(languages: Path, work: Path, flags: Sequence[str]) -> None:
    once, tenfold = (train_on_copies(languages, work / str(copies), copies, flags) for copies in (1, COPIES))
    _head("", "once", "ten times", "ratio")
    for name, small, large in zip(("wall time, s", "peak RssAnon, MB"), once, tenfold, strict=True):
        _row(name, f"{small:.1f}", f"{large:.1f}", f"{large / small:.2f}")


def _head(*names: str) -> None:
    _row(*names)
    print("|---" * len(names) + "|")


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("passes", "tenfold"))
    parser.add_argument("languages", type=Path, help="a languages.toml")
    parser.add_argument("--work", type=Path, help="where temporary files go; best on the audio's file system")
    arguments, flags = parser.parse_known_args()
    if flags and arguments.what == "passes":
        parser.error(f"only tenfold passes flags on to `pyasr train`: {' '.join(flags)}")
    with tempfile.TemporaryDirectory(dir=arguments.work) as work:
        if arguments.what == "passes":
            measure_passes(arguments.languages, Path(work).absolute())
        else:
            measure_tenfold(arguments.languages, Path(work).absolute(), flags)


if __name__ == "__main__":
    main()
