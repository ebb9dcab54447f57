"""The experiments for a language with no lexicon or LM: letters alone, the open vocabulary, and the error to expect."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyasr
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.runs import Runs
from benchmarks.trials import Trials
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


def experiments(runs: Runs, trials: Trials) -> Iterator[Experiment]:
    def score(corpus: str, model: Path, *flags: object) -> Score:
        speech = trials.bench / corpus / trials.test_set
        return pyasr.score(speech, trials.make("decode", speech, "--model", model, *flags))

    def letters(corpus: str) -> Row:
        lm = ("--lm", trials.bench / corpus / "lm.arpa")
        listed = score(corpus, trials.port(corpus, trials.bench / corpus / PART), *trials.lexicon(corpus), *lm)
        spelt = score(corpus, runs.port_from_letters(corpus, PART).path, *lm)
        row = {"lexicon_wer": listed.wer, "lexicon_cer": listed.cer, "wer": spelt.wer, "cer": spelt.cer}
        return row | {"more_wer": 100 * (spelt.wer / listed.wer - 1)}

    def vocabulary(corpus: str) -> Row:
        model = runs.port_from_letters(corpus, PART)
        closed, usual = score(corpus, model.path, "--vocabulary", "closed"), score(corpus, model.path)
        row = {"closed_wer": closed.wer, "closed_cer": closed.cer, "wer": usual.wer, "cer": usual.cer}
        if expected := pyasr.Model.load(model.path).expected_error:
            row |= {"expected_wer": expected.wer, "expected_cer": expected.cer}
        return row | {"less_cer": 100 * (1 - usual.cer / closed.cer), "seconds": model.seconds}

    for name, table, measure in (("letters", LETTERS, letters), ("vocabulary", VOCABULARY, vocabulary)):
        for corpus in CORPORA:
            yield Experiment(f"spelling/{name}/{corpus}", table, partial(measure, corpus), corpus)
