"""The papers' claims, each as a pair of systems: B is the one that its paper finds better, or as good."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from benchmarks import ladder
from benchmarks.bootstrap import Counts, error_rate, relative_gain
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.panel import Panel
from benchmarks.trials import Trials

TABLE = Table(
    {
        "claim": "A → B",
        "on": "on",
        "paper": "paper's gain %",
        "error_a": "error of A %",
        "error_b": "error of B %",
        "gain": "gain %",
        "interval": "95% interval",
    },
    left=2,
)

TARGETS = ("de", "ko", "cs")
SINGLE_SOURCES = ("es", "tr")  # one akin to Portuguese, and one not
PRUNE = 6  # Stüker's 50 for two hours, scaled to 15 minutes
PRIOR_WEIGHT = 0.2
DIGITS_RATE = 8000  # models of a wider band would mostly show how they bear its loss

_HELD_OUT = "held-out speakers"
_TAG = ("--sharing", "tag")


def experiments(trials: Trials) -> Iterator[Experiment]:
    panel, narrow = Panel(trials), Panel(trials, DIGITS_RATE)
    digits = None if trials.test_set == "test" else "digits"  # both of its sets are for testing
    claims: list[tuple[str, Callable[[], Iterator[Row]], str | None]] = [
        ("tag", partial(_tag, panel), None),
        ("shared-codebooks", partial(_shared_codebooks, panel), None),
        ("selected-units", partial(_selected_units, panel), None),
        ("global-tree", partial(_global_tree, panel), None),
        ("transfer", partial(_transfer, trials, panel), "pt"),
        ("several-sources", partial(_several_sources, trials, panel), "pt"),
        ("dictionary", partial(_dictionary, trials, panel), "pt"),
        ("mllr", partial(_mllr, trials), ladder.CORPUS),
        ("pdts", partial(_pdts, trials), "de"),
        ("pdts-ladder", partial(_pdts_on_the_ladder, trials), ladder.CORPUS),
        ("pruning", partial(_pruning, trials), "de"),
        ("leaf-start", partial(_leaf_start, trials), "de"),
        ("confusions", partial(_confusions, trials), "de"),
        ("lda", partial(_lda, trials), "de"),
        ("graphemes", partial(_graphemes, trials), "de"),
        ("non-native", partial(_non_native, trials, narrow), digits),
        ("bic", partial(_bic, trials, narrow), digits),
        ("rank-and-prior", partial(_rank_and_prior, trials, narrow), digits),
    ]
    for name, rows, tested_on in claims:
        yield Experiment(f"claims/{name}", TABLE, rows, tested_on)


def _row(claim: str, on: str, paper: float | None, a: Sequence[Counts], b: Sequence[Counts]) -> Row:
    """`paper` is the relative gain, where the paper has a figure."""
    gain = relative_gain(a, b)
    errors = {"error_a": error_rate(a).value, "error_b": error_rate(b).value}
    return {"claim": claim, "on": on, "paper": paper, **errors, "gain": gain.value, "interval": (gain.low, gain.high)}


def _paper(before: float, after: float) -> float:
    return 100 * (before - after) / before


def _tag(panel: Panel) -> Iterator[Row]:
    yield _row("ML-mix → ML-tag", _HELD_OUT, 5.3, panel.test(panel.train()), panel.test(panel.train(*_TAG)))


def _shared_codebooks(panel: Panel) -> Iterator[Row]:
    mixed, shared = panel.train(), panel.train(*_TAG, "--codebooks", "shared")
    yield _row("ML-mix → ML-tag with shared codebooks", _HELD_OUT, None, panel.test(mixed), panel.test(shared))


def _selected_units(panel: Panel) -> Iterator[Row]:
    plain, selected = panel.train(), panel.train_on_selected_units()
    paper = _paper(4.05 + 5.21 + 5.13 + 17.78, 4.04 + 4.99 + 5.01 + 17.82)
    yield _row("IPA units → selected units", _HELD_OUT, paper, panel.test(plain), panel.test(selected))


def _global_tree(panel: Panel) -> Iterator[Row]:
    many, one = panel.train(), panel.train("--global-tree")
    paper = _paper(4.05 + 5.21 + 5.13 + 17.78, 3.99 + 5.01 + 4.91 + 17.24)
    yield _row("a tree a state → the global tree", _HELD_OUT, paper, panel.test(many), panel.test(one))


def _transfer(trials: Trials, panel: Panel) -> Iterator[Row]:
    mixed = trials.test("pt", panel.train())
    for sharing, paper in {"tag": 50.0, "sep": 53.0}.items():
        other = trials.test("pt", panel.train("--sharing", sharing))
        yield _row(f"ML-{sharing} → ML-mix", "pt, none", _paper(paper, 41.5), [other], [mixed])


def _several_sources(trials: Trials, panel: Panel) -> Iterator[Row]:
    several, matched = trials.test("pt", panel.train()), trials.test("pt", panel.train_on_little())
    for name in SINGLE_SOURCES:
        one = trials.test("pt", panel.train(languages=[name]))
        yield _row(f"{name} → all sources", "pt, none", _paper(36.4, 27.1), [one], [several])
        yield _row(f"{name} → all sources, equal speech", "pt, none", None, [one], [matched])


def _dictionary(trials: Trials, panel: Panel) -> Iterator[Row]:
    one, every = (trials.test("pt", panel.train(*_TAG), "--map-to", names) for names in ("es", "all"))
    yield _row("Spanish phones → variants from all", "pt, none", _paper(59.5, 50.0), [one], [every])


def _rungs(trials: Trials, claim: str, a: str, b: str) -> Row:
    one, other = ladder.RUNGS[a], ladder.RUNGS[b]
    counts = ([ladder.errors(trials, name)] for name in (a, b))
    return _row(f"{claim} ({a} → {b})", f"{ladder.CORPUS}, {one.minutes} min", _paper(one.paper, other.paper), *counts)


def _mllr(trials: Trials) -> Iterator[Row]:
    yield _rungs(trials, "Viterbi training → MLLR", "S5", "S6")


def _pdts_on_the_ladder(trials: Trials) -> Iterator[Row]:
    yield _rungs(trials, "kept tree → PDTS", "S8", "S10")
    yield _rungs(trials, "bootstrap → PDTS", "S9", "S10")


def _ported(trials: Trials, corpus: str, part: str, *flags: object) -> Counts:
    return trials.test(corpus, trials.port(corpus, trials.bench / corpus / part, *flags))


def _pdts(trials: Trials) -> Iterator[Row]:
    def errors(tree: str) -> list[Counts]:
        return [_ported(trials, corpus, "train15", "--tree", tree) for corpus in TARGETS]

    specialized = errors("pdts")
    for tree, name, paper in (("keep", "kept tree", 40.6), ("new", "bootstrap", 32.8)):
        others = errors(tree)
        yield _row(f"{name} → PDTS", f"{' '.join(TARGETS)}, 15 min", _paper(paper, 28.9), others, specialized)
        for corpus, a, b in zip(TARGETS, others, specialized, strict=True):
            yield _row(f"{name} → PDTS", f"{corpus}, 15 min", None, [a], [b])


def _pruning(trials: Trials) -> Iterator[Row]:
    whole, pruned = (_ported(trials, "de", "train15", "--tree", "pdts", "--prune", count) for count in (0, PRUNE))
    yield _row(f"PDTS → pruned at {PRUNE}, then PDTS", "de, 15 min", _paper(35.2, 32.6), [whole], [pruned])


def _leaf_start(trials: Trials) -> Iterator[Row]:
    a, b = (_ported(trials, "de", "train05", "--tree", "pdts", "--leaf-start", how) for how in ("parent", "larger"))
    yield _row("leaves start from the parent → from the side with more data", "de, 5 min", None, [a], [b])


def _confusions(trials: Trials) -> Iterator[Row]:
    a, b = (_ported(trials, "de", "train05", "--mapping", how) for how in ("ipa", "confusions"))
    yield _row("mapping by IPA → by confusions", "de, 5 min", None, [a], [b])


def _lda(trials: Trials) -> Iterator[Row]:
    own, lent = trials.scratch("de", "train05"), trials.scratch("de", "train05", "--lda-from", trials.source())
    a, b = trials.test("de", own), trials.test("de", lent)
    yield _row("monolingual → multilingual LDA", "de, 5 min", _paper(15.4, 15.0), [a], [b])


def _graphemes(trials: Trials) -> Iterator[Row]:
    phones = trials.test("de", trials.scratch("de", "train05"))
    letters = trials.test("de", trials.make("train", trials.bench / "de/train05", "--graphemes"), letters=True)
    yield _row("phones → graphemes", "de, 5 min", None, [phones], [letters])


def _non_native(trials: Trials, panel: Panel) -> Iterator[Row]:
    english, several = panel.train(languages=["en"]), panel.train()
    for part, paper in {"nonnative": 22.4, "native": 29.4}.items():
        a, b = (trials.test("digits", model, "--language", "en", part=part) for model in (english, several))
        yield _row("English → multilingual", f"digits, {part}", paper, [a], [b])


def _bic(trials: Trials, panel: Panel) -> Iterator[Row]:
    models = panel.train(), panel.train("--mixture-sizes", "bic")
    a, b = (trials.test("digits", model, "--language", "en", part="nonnative") for model in models)
    yield _row("mixture sizes by frames → by BIC", "digits, nonnative", None, [a], [b])


def _rank_and_prior(trials: Trials, panel: Panel) -> Iterator[Row]:
    def errors(*flags: object) -> list[Counts]:
        return [trials.test("digits", panel.train(), "--language", "en", *flags, part="nonnative")]

    yield _row("densities → ranks", "digits, nonnative", None, errors(), errors("--scoring", "rank"))
    yield _row("no prior → sub-phone prior", "digits, nonnative", 5.0, errors(), errors("--prior-weight", PRIOR_WEIGHT))
