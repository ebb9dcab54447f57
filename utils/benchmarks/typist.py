"""How many keys a simulated typist needs, who corrects the first wrong letter until the phrase is right."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from rapidfuzz.distance import Indel, Levenshtein, Prefix

import pyasr
from benchmarks import field, natural
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.runs import Runs
from pyasr._base.text import is_noise
from pyasr._corpus import Utterance
from pyasr._library.inputs import Resources
from pyasr._library.interactive import PhraseRecognizer
from pyasr._writing.marks import decomposed

TAUGHT_EVERY = 10  # phrases; the page teaches after each, which would take the benchmark much longer

KEYS = Table(
    {
        "typing": "keys to type all",
        "fixed": "to correct the fixed draft",
        "overtyped": "if a wrong letter takes one",
        "edit": "in the page",
        "median_ms": "median ms",
        "slow_ms": "95% within ms",
    },
    "Each count has one key a phrase to go on, and none for moving the cursor.",
)


def experiments(runs: Runs) -> Iterator[Experiment]:
    for corpus in ("jinghpaw", "kichwa", "rw"):
        yield Experiment(f"typist/{corpus}", KEYS, partial(_measure, runs, corpus), corpus)


def _measure(runs: Runs, corpus: str) -> Row:
    folder, is_whole = runs.bench / corpus / runs.test_set, corpus == "jinghpaw"
    folder = natural.truth(runs, corpus, sorted(folder.glob("*.wav"))) if is_whole else folder
    model = runs.port_with_flags(corpus, "train" if is_whole else field.USUAL_PART, "port")
    return count_keys(pyasr.Model.load(model.path), pyasr.Speech.read(folder, need_text=True), runs.jobs)


def count_keys(model: pyasr.Model, speech: Sequence[Utterance], jobs: int | None = None) -> Row:
    first = now = PhraseRecognizer.of(model)
    heard = sorted(
        first.hear(speech, Resources(jobs=jobs)), key=lambda each: (each.utterance.recording, each.utterance.start)
    )
    keys, seconds, checked = Counter[str](), [], list[str]()

    def plain(text: str) -> str:
        return decomposed(" ".join(key for key in first.writing.keys(text) if not is_noise(key)))

    for number, each in enumerate(heard, 1):
        true, fixed, shown = (
            plain(text)
            for text in (
                each.utterance.text or "",
                *(" ".join(w.label for w in own.words(each)) for own in (first, now)),
            )
        )
        keys.update(typing=1 + len(true), edit=1)
        keys.update(fixed=1 + Indel.distance(fixed, true), overtyped=1 + Levenshtein.distance(fixed, true))
        while shown != true:
            keys["edit"] += 1
            if (right := Prefix.similarity(shown, true)) == len(true):  # one key deletes the rest
                break
            start, typed = time.perf_counter(), true[: right + 1]
            shown = typed + decomposed(now.continued(each, typed).rest.lower())
            seconds.append(time.perf_counter() - start)
        checked.append(true)
        now = first.taught(checked) if number % TAUGHT_EVERY == 0 else now
    median, slow = np.round(1000 * np.quantile(seconds or [0], [0.5, 0.95])).astype(int).tolist()
    return {**keys, "median_ms": median, "slow_ms": slow}
