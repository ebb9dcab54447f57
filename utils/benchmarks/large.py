"""The papers' scale, on generated data: clustering 650,000 sub-quinphones, and decoding with 64,000 words.

The speech, and the model that hears it, are real. The words are made up, so no path fits well and the search is at its
widest. What is generated stays in the work folder, for the next run.
"""

import argparse
import os
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import pyasr
from pyasr import _core
from pyasr._base.arrays import starts_of
from pyasr._base.files import write_text
from pyasr._corpus import read_corpus
from pyasr._lexicon import read_lexicon
from pyasr._library.inputs import inventory
from pyasr._lm import estimate, write_arpa
from pyasr._model.model import SavedModel
from pyasr._model.questions import CENTRE, STATE, UNKNOWN, WORD_END, WORD_START, context_questions
from pyasr._model.tree import Tree
from pyasr._steps.train.estimation import split_towards
from pyasr._steps.train.growing import CRITERIA, Growth, grow
from pyasr._steps.train.polyphones import Polyphones

WORDS = 64_000
SENTENCES, SENTENCE_WORDS = 215_000, 15  # give a trigram of just over 5 million n-grams
EVENTS = 650_000
LEAVES, GAUSSIANS, DIMENSIONS = 3000, 32, 32
DECODED_SECONDS = 60


def make_lexicon(real: Path, path: Path) -> None:
    """Distinct words drawn from a trigram of a real lexicon's phones, the shortest first."""
    followers = defaultdict(list)
    for word in read_lexicon(real).words.values():
        phones = ("", "", *word.variants[0].units, "")
        for i in range(len(phones) - 2):
            followers[phones[i : i + 2]].append(phones[i + 2])
    random = np.random.default_rng(0)
    words: dict[tuple[str, ...], None] = {}
    while len(words) < WORDS:
        phones = ("", "")
        while phone := (choices := followers[phones[-2:]])[random.integers(len(choices))]:
            phones += (phone,)
        if len(phones) <= 20:
            words[phones[2:]] = None
    write_text(path, "".join(f"w{i} {' '.join(phones)}\n" for i, phones in enumerate(sorted(words, key=len))))


def zipf_words(shape: int | tuple[int, int]) -> np.ndarray:
    shares = 1 / np.arange(2, WORDS + 2)
    return np.random.default_rng(1).choice(WORDS, shape, p=shares / shares.sum())


def make_lm(path: Path) -> None:
    words = [f"w{i}" for i in range(WORDS)]
    sentences = [[words[i] for i in row] for row in zipf_words((SENTENCES, SENTENCE_WORDS)).tolist()]
    write_arpa(estimate(sentences, 3, words), path)


def make_model(corpus: Path, lexicon: Path, path: Path) -> None:
    """An hour cannot train so many Gaussians, so those that it has trained are split until there are enough."""
    model = pyasr.train(corpus, path.with_suffix(".small"), lexicon=lexicon, context=2, leaves=LEAVES)._saved.acoustic
    mixtures = model.mixtures
    while mixtures.sizes.min() < GAUSSIANS:
        mixtures = split_towards(mixtures, np.full(len(mixtures.sizes), GAUSSIANS))
    SavedModel(replace(model, mixtures=mixtures), {"default": []}).save(path)


def generated_polyphones(path: Path) -> tuple[tuple[str, ...], Polyphones]:
    """The sub-quinphones of running text. Each phone of the context moves their means, and their weights."""
    lexicon = read_lexicon(path)
    units = inventory([lexicon])
    said = [lexicon.words[f"w{i}"].variants[0].units for i in zipf_words(400_000)]
    starts = starts_of([len(word) for word in said])
    phones = np.array([units.index(unit) for word in said for unit in word], np.int32)
    positions = np.zeros(len(phones), np.int32)
    positions[starts[:-1]] |= WORD_START
    positions[starts[1:] - 1] |= WORD_END
    language = np.array([UNKNOWN], np.int32)
    events, rows = _core.tree.distinct(_core.tree.state_events(phones, positions, starts[[0, -1]], language, 2))
    events, counts = events[:EVENTS], 3 * np.bincount(rows)[:EVENTS, None].astype(np.float32)
    random = np.random.default_rng(2)
    effects = random.standard_normal((STATE, len(units) + 1, DIMENSIONS), np.float32)
    means = random.standard_normal((len(events), DIMENSIONS), np.float32) / np.sqrt(counts)
    for key in range(STATE):
        means += effects[key, events[:, key]] / (1 + 2 * abs(key - CENTRE))
    weights = np.exp(means) / np.exp(means).sum(axis=1, keepdims=True)
    return units, Polyphones(events, counts * np.hstack([counts / counts, means, means**2 + 1]), counts * weights)


def measure_clustering(lexicon: Path, threads: int) -> None:
    units, polyphones = generated_polyphones(lexicon)
    roots = Tree.monophones(len(units))
    for criterion in CRITERIA:
        start = time.perf_counter()
        growth = Growth(LEAVES - len(roots.leaves), criterion=criterion, threads=threads)
        tree = grow(roots, polyphones, context_questions(units, 2), growth)
        sizes = f"{len(polyphones.events):,} sub-quinphones into {len(tree.leaves):,} leaves"
        print(f"{sizes}, by {criterion}, on {threads} threads: {time.perf_counter() - start:.1f} s", flush=True)


def decode_start_of(corpus: Path, seconds: float, work: Path) -> tuple[float, float, float]:
    """The audio's seconds, then the seconds and peak megabytes of a whole process on one thread."""
    utterances = read_corpus(corpus, need_text=False).utterances
    chosen = utterances[: 1 + np.searchsorted(np.cumsum([each.duration for each in utterances]), seconds)]
    write_text(work / "part/wav.scp", "".join(f"{each.id} {each.source.location.name}\n" for each in chosen))
    write_text(work / "part/utt2spk", "".join(f"{each.id} {each.speaker}\n" for each in chosen))
    write_text(work / "part/segments", "".join(f"{e.id} {e.id} 0 {min(e.duration, seconds)}\n" for e in chosen))
    files = [f"--{flag}={work / name}" for flag, name in (("model", "model"), ("lexicon", "lexicon"), ("lm", "arpa"))]
    # A child's peak begins at its parent's size, so it is read from the child's own status instead.
    report = "import atexit; atexit.register(lambda: print(open('/proc/self/status').read()))"
    command = [sys.executable, "-c", f"{report}; from pyasr._cli import main; main()", "decode", str(work / "part")]
    start = time.perf_counter()
    printed = subprocess.run([*command, *files, "-j1", "-o", str(work / "out")], stdout=subprocess.PIPE, check=True)
    kilobytes = next(int(line.split()[1]) for line in printed.stdout.splitlines() if line.startswith(b"VmHWM"))
    return sum(min(each.duration, seconds) for each in chosen), time.perf_counter() - start, kilobytes * 1024 / 1e6


def measure_decoding(corpus: Path, work: Path) -> None:
    facts = pyasr.info(work / "model")
    with (work / "arpa").open() as arpa:
        ngrams = sum(int(line.split("=")[1]) for line in arpa.readlines(100) if line.startswith("ngram "))
    print(f"{facts['distributions']:,} states, {facts['gaussians']:,} Gaussians, {WORDS:,} words, {ngrams:,} n-grams")
    _, loading, _ = decode_start_of(corpus, 0.1, work)
    audio, seconds, megabytes = decode_start_of(corpus, DECODED_SECONDS, work)
    print(f"loading: {loading:.1f} s; decoding: {(seconds - loading) / audio:.2f} of real time; {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path, help="a folder with train/, dev/ and lexicon.txt; an hour of speech")
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    corpus, work = arguments.corpus, arguments.work.absolute()
    os.environ["XDG_CACHE_HOME"] = str(work)
    if not (work / "lexicon").exists():
        make_lexicon(corpus / "lexicon.txt", work / "lexicon")
    if not (work / "arpa").exists():
        make_lm(work / "arpa")
    if not (work / "model").exists():
        make_model(corpus / "train", corpus / "lexicon.txt", work / "model")
    measure_clustering(work / "lexicon", 2)
    measure_decoding(corpus / "dev", work)


if __name__ == "__main__":
    main()
