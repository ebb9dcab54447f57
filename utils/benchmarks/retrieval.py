"""How well `search` finds the words of a corpus's transcripts, and how fast in a large archive."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Set
from pathlib import Path

import numpy as np
from rapidfuzz import fuzz

import pyasr
from benchmarks.experiments import Row
from pyasr._corpus import read_corpus
from pyasr._corpus.kaldi.tables import read_table
from pyasr._lattice.index_file import INDEX, load_index, save_index
from pyasr._scoring.errors import scored_words

SHORTEST_QUERY = 5
TIMED_QUERIES = 40


def average_precision(ranked: Iterable[str], relevant: Set[str]) -> float:
    """An utterance ranks by its best hit."""
    ranks = [rank for rank, name in enumerate(dict.fromkeys(ranked), 1) if name in relevant]
    return sum(found / rank for found, rank in enumerate(ranks, 1)) / len(relevant)


def queries_of(corpus: Path) -> dict[str, set[str]]:
    """With the utterances that have each."""
    found: dict[str, set[str]] = {}
    for each in read_corpus(corpus, need_text=True).utterances:
        for word in (each.text or "").split():
            if len(word) >= SHORTEST_QUERY and scored_words(word):
                found.setdefault(word, set()).add(each.id)
    return found


def score_search(corpus: Path, decoded: Path) -> Row:
    queries = queries_of(corpus)
    drafts: Mapping[str, str] = {name: row.value for name, row in read_table(decoded / "text", None, []).items()}
    hits: dict[str, list[str]] = {query: [] for query in queries}
    for hit in pyasr.search(decoded, list(queries)):
        hits[hit["query"]].append(hit["id"])

    def mean(ranked: Callable[[str], Iterable[str]]) -> float:
        return 100 * float(np.mean([average_precision(ranked(query), own) for query, own in queries.items()]))

    return {
        "queries": len(queries),
        "exact": mean(lambda query: (name for name, text in drafts.items() if query in text.split())),
        "fuzzy": mean(lambda query: sorted(drafts, key=lambda name: -fuzz.partial_ratio(query, drafts[name]))),
        "search": mean(hits.__getitem__),
        "mb_an_hour": (decoded / INDEX).stat().st_size / 1e6 / _hours(corpus),
    }


def time_search(corpus: Path, decoded: Path, hours: float, folder: Path) -> Row:
    """In the index repeated to so many hours. Each query reads it anew."""
    folder.mkdir()
    save_index(load_index(decoded / INDEX) * math.ceil(hours / _hours(corpus)), folder / INDEX)
    queries, seconds = sorted(queries_of(corpus)), []
    for query in queries[:: max(len(queries) // TIMED_QUERIES, 1)]:
        start = time.perf_counter()
        pyasr.search(folder, query)
        seconds.append(time.perf_counter() - start)
    return {"median_ms": round(1000 * float(np.median(seconds))), "longest_ms": round(1000 * max(seconds))}


def _hours(corpus: Path) -> float:
    return sum(each.duration for each in read_corpus(corpus, need_text=False).utterances) / 3600
