"""The experiments that measure speed: against Kaldi, two threads against one, and kernels against their peers."""

from collections.abc import Iterator
from functools import partial

from benchmarks import encoder, kernel
from benchmarks.experiments import Experiment, Row, Table
from benchmarks.kaldi import Kaldi, Outcome
from benchmarks.runs import Decoding, Runs

JUDGED_BY = {"ko": "cer"}  # its words are long; the others are judged by WER

AGAINST_KALDI = Table(
    {
        "seconds": "pyasr s",
        "kaldi_seconds": "Kaldi s",
        "ratio": "times as fast",
        "error_of": "error of",
        "error": "pyasr %",
        "kaldi_error": "Kaldi %",
    },
    "Seconds are from audio to result. In a port, Kaldi's are features and speaker-adaptive training. They leave out "
    "the alignment with the source model, which its script times together with MAP; that only favours Kaldi.",
)
THREADS = Table(
    {"one_thread_seconds": "one thread s", "two_threads_seconds": "two threads s", "ratio": "times as fast"}
)
KERNEL = Table({"gflops": "GFLOP/s", "numpy_gflops": "NumPy's GFLOP/s", "ratio": "ratio", "blas": "NumPy's kernel"})


def experiments(runs: Runs, kaldi: Kaldi | None) -> Iterator[Experiment]:
    def train(corpus: str, part: str) -> Row:
        model = runs.train(corpus, part)
        return _compare(corpus, model.seconds, runs.decode(corpus, model), kaldi.train(corpus, part) if kaldi else None)

    def train_source(unheard: str) -> Row:
        model = runs.train_source()
        ours = runs.decode(unheard, model)
        return _compare(unheard, model.seconds, ours, kaldi.train_source(unheard) if kaldi else None)

    def decode(corpus: str, part: str) -> Row:
        ours = runs.decode(corpus, runs.train(corpus, part))
        return _compare(corpus, ours.seconds, ours, kaldi.decode(corpus, part) if kaldi else None)

    def port(corpus: str, part: str) -> Row:
        model = runs.port(corpus, part)
        ours = runs.decode(corpus, model)
        return _compare(corpus, model.seconds, ours, kaldi.bootstrap(corpus, part) if kaldi else None)

    def train_threads(corpus: str) -> Row:
        return _threads(*(runs.train(corpus, "train", jobs).seconds for jobs in (1, 2)))

    def decode_threads(corpus: str) -> Row:
        return _threads(*(runs.decode(corpus, runs.train(corpus, "train"), jobs).seconds for jobs in (1, 2)))

    def kernels() -> list[Row]:
        return [{"experiment": f"speed/kernel/{result['path']}"} | result for result in kernel.measure()]

    yield Experiment("speed/train/ko", AGAINST_KALDI, partial(train, "ko", "train"), "ko")
    yield Experiment("speed/train/source", AGAINST_KALDI, partial(train_source, "pt"), "pt")
    yield Experiment("speed/decode/ko", AGAINST_KALDI, partial(decode, "ko", "train"), "ko")
    yield Experiment("speed/decode/cs", AGAINST_KALDI, partial(decode, "cs", "train15"), "cs")
    yield Experiment("speed/port/ko", AGAINST_KALDI, partial(port, "ko", "train15"), "ko")
    yield Experiment("speed/threads/train/ko", THREADS, partial(train_threads, "ko"))
    yield Experiment("speed/threads/train/de", THREADS, partial(train_threads, "de"))  # a single speaker
    yield Experiment("speed/threads/decode/de", THREADS, partial(decode_threads, "de"), "de")
    yield Experiment("speed/kernel", KERNEL, kernels)
    yield Experiment("speed/encoder", encoder.ENCODER, partial(encoder.measure, runs.bench / "kichwa" / "dev"))


def _compare(corpus: str, seconds: float | None, ours: Decoding, theirs: Outcome | None) -> Row:
    measure = JUDGED_BY.get(corpus, "wer")
    row: Row = {"seconds": seconds, "error_of": f"{corpus} {measure.upper()}", "error": getattr(ours, measure)}
    if theirs and seconds:
        row |= {"kaldi_seconds": theirs.seconds, "kaldi_error": getattr(theirs, measure)}
        row["ratio"] = theirs.seconds / seconds
    return row


def _threads(one: float | None, two: float | None) -> Row:
    return {"one_thread_seconds": one, "two_threads_seconds": two, "ratio": one / two if one and two else None}
