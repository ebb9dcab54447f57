"""The experiments for a language with no lexicon or LM: letters alone, the open vocabulary, and the error to expect."""

from collections.abc import Iterator
from functools import partial

import pyasr
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.runs import Made, Runs
from pyasr._scoring import Score

CORPORA = ("de", "ko", "cs")
PART = "train15"

LETTERS = Table(
    {
        "lexicon_wer": "lexicon WER %",
        "lexicon_cer": "lexicon CER %",
        "wer": "letters WER %",
        "cer": "letters CER %",
        "more_wer": "% more WER",
    },
    "Both are decoded with the benchmark's LM.",
)
VOCABULARY = Table(
    {
        "closed_wer": "closed WER %",
        "closed_cer": "closed CER %",
        "wer": "open WER %",
        "cer": "open CER %",
        "less_cer": "% less CER",
        "expected_wer": "expected WER %",
        "expected_cer": "expected CER %",
        "seconds": "port s",
    },
    f"Ported with no lexicon and no LM, so that all words come from the transcripts of {PART}.",
)


def experiments(runs: Runs) -> Iterator[Experiment]:
    def score(corpus: str, model: Made, name: str, *flags: object) -> Score:
        return pyasr.score(runs.bench / corpus / runs.test_set, runs.draft(corpus, model, name, *flags).path)

    def letters(corpus: str) -> Row:
        listed = runs.decode(corpus, runs.port(corpus, PART))
        spelt = score(corpus, runs.port_from_letters(corpus, PART), "lm", "--lm", runs.bench / corpus / "lm.arpa")
        row = {"lexicon_wer": listed.wer, "lexicon_cer": listed.cer, "wer": spelt.wer, "cer": spelt.cer}
        return row | {"more_wer": 100 * (spelt.wer / listed.wer - 1)}

    def vocabulary(corpus: str) -> Row:
        model = runs.port_from_letters(corpus, PART)
        closed, usual = score(corpus, model, "closed", "--vocabulary", "closed"), score(corpus, model, "")
        row = {"closed_wer": closed.wer, "closed_cer": closed.cer, "wer": usual.wer, "cer": usual.cer}
        if expected := pyasr.Model.load(model.path).expected_error:
            row |= {"expected_wer": expected.wer, "expected_cer": expected.cer}
        return row | {"less_cer": 100 * (1 - usual.cer / closed.cer), "seconds": model.seconds}

    for name, table, measure in (("letters", LETTERS, letters), ("vocabulary", VOCABULARY, vocabulary)):
        for corpus in CORPORA:
            yield Experiment(f"spelling/{name}/{corpus}", table, partial(measure, corpus), corpus)
