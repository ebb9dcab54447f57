"""The experiments that measure errors: with no speech of the language, from scratch, and ported."""

from collections.abc import Iterator
from functools import partial

from benchmarks.boundaries import score_boundaries
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.runs import Made, Runs

UNHEARD = ("pt", "de", "ko", "cs")
SMALL_SETS = {"de": ("train02", "train05", "train15"), "ko": ("train05", "train15"), "cs": ("train15",), "an4": ()}
PORTS = {"port": None, "port-keep": "keep", "port-new": "new"}  # each experiment's --tree

ERRORS = Table({"wer": "WER %", "cer": "CER %", "train_seconds": "train or port s", "decode_seconds": "decode s"})
BOUNDARIES = Table(
    {
        "within_20ms": "% within 20 ms",
        "within_50ms": "% within 50 ms",
        "mean_ms": "mean error ms",
        "missed_words": "missed words",
        "seconds": "align s",
    }
)


def experiments(runs: Runs) -> Iterator[Experiment]:
    def errors(corpus: str, model: Made, seconds: float | None, part: str | None = None) -> Row:
        decoding = runs.decode(corpus, model, part=part)
        return {"wer": decoding.wer, "cer": decoding.cer, "train_seconds": seconds, "decode_seconds": decoding.seconds}

    def unheard(corpus: str, part: str | None = None) -> Row:
        return errors(corpus, runs.source(), None, part)

    def scratch(corpus: str, part: str) -> Row:
        model = runs.train(corpus, part)
        return errors(corpus, model, model.seconds)

    def ported(corpus: str, part: str, tree: str | None) -> Row:
        model = runs.port(corpus, part, tree)
        return errors(corpus, model, model.seconds)

    def boundaries() -> Row:
        aligned = runs.align("boundaries")
        score = score_boundaries(runs.bench / "boundaries/phones.tsv", aligned.path / "phones.ctm")
        return score | {"seconds": aligned.seconds}

    yield Experiment("source", ERRORS, lambda: {"train_seconds": runs.source().seconds})
    for corpus in UNHEARD:
        yield Experiment(f"{corpus}/none", ERRORS, partial(unheard, corpus), corpus)
    for corpus, parts in SMALL_SETS.items():
        for part in parts:
            yield Experiment(f"{corpus}/{part}/scratch", ERRORS, partial(scratch, corpus, part), corpus)
            for name, tree in PORTS.items():
                yield Experiment(f"{corpus}/{part}/{name}", ERRORS, partial(ported, corpus, part, tree), corpus)
        yield Experiment(f"{corpus}/train/scratch", ERRORS, partial(scratch, corpus, "train"), corpus)
    if runs.test_set == "test" and (runs.bench / "digits").is_dir():  # both of its sets are for testing
        for part in ("native", "nonnative"):
            yield Experiment(f"digits/{part}", ERRORS, partial(unheard, "digits", part))
    yield Experiment("boundaries", BOUNDARIES, boundaries, "boundaries")
