"""Progress, cancelling, and calls in several threads at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from synthetic import RATE
from threadpoolctl import threadpool_info, threadpool_limits

import pyasr
from pyasr._base.progress import check_cancelled
from pyasr._base.threads import one_blas_thread
from pyasr._features import Mfcc


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def calls(source_model, ported_model, mapped, aligned, speech, recognizer, target_train, tmp_path):
    folder, lexicon, out = target_train.folder, target_train.lexicon, tmp_path / "out"
    return {
        "train": lambda it: pyasr.train(folder, out / "m", lexicon=lexicon, listener=it),
        "port": lambda it: pyasr.port(folder, out / "m", lexicon=lexicon, model=source_model, augment=0, listener=it),
        "decode": lambda it: pyasr.decode(folder, out, model=ported_model, formats="all", listener=it),
        "align": lambda it: pyasr.align(folder, out, model=ported_model, listener=it),
        "export": lambda it: pyasr.export(ported_model, out, corpus=folder, listener=it),
        "Model.align": lambda it: mapped.align(speech, listener=it),
        "Model.accumulate": lambda it: mapped.accumulate(aligned, listener=it),
        "Model.fmllr": lambda it: mapped.fmllr(aligned, listener=it),
        "recognize_all": lambda it: recognizer.recognize_all(speech, listener=it),
    }


@pytest.mark.parametrize(
    ("name", "stage"),
    [
        ("train", "first-tree"),
        ("port", "search-weights"),
        ("decode", "adapting-to-speakers"),
        ("align", "adapting-to-speakers"),
        ("export", "writing"),
        ("Model.align", "aligning"),
        ("Model.accumulate", "statistics"),
        ("Model.fmllr", "adapting-to-speakers"),
        ("recognize_all", "decoding"),
    ],
)
def test_a_call_that_is_cancelled_in_a_late_stage_leaves_nothing(name, stage, calls, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    events, threads = [], threading.active_count()

    def on_progress(*event):
        events.append((threading.get_ident(), *event))
        if event[:2] == (stage, 1):
            listener.cancel()

    listener = pyasr.Listener(on_progress)
    with pytest.raises(pyasr.Cancelled):
        calls[name](listener)
    assert events[-1][1:3] == (stage, 1) and threading.active_count() == threads
    assert all(thread == threading.get_ident() and 0 <= done <= total for thread, _, done, total in events)
    assert not list(tmp_path.glob("out/*")) and not list(tmp_path.rglob("*.partial"))


def test_cancelling_from_another_thread_stops_the_workers_and_no_other_call(recognizer, target_test, monkeypatch):
    said, compute, is_stuck = target_test.utterances["test0-01"], Mfcc.compute, threading.Event()

    def stuck_on_noise(self, samples):
        while len(samples) == RATE and self.rate == RATE:
            is_stuck.set()
            check_cancelled()
        return compute(self, samples)

    monkeypatch.setattr(Mfcc, "compute", stuck_on_noise)
    listener, noise = pyasr.Listener(), np.random.default_rng(0).normal(0, 0.1, RATE)
    with ThreadPoolExecutor(1) as pool:
        stuck = pool.submit(recognizer.recognize, noise, RATE, listener=listener)
        try:
            assert is_stuck.wait(60) and recognizer.recognize(said.samples, RATE).text == said.text
        finally:
            listener.cancel()
        assert isinstance(stuck.exception(), pyasr.Cancelled)
    assert recognizer.recognize(said.samples, RATE).text == said.text


def test_threads_that_share_a_recognizer_get_their_own_results_and_events(recognizer, target_test):
    def recognize(said):
        events = []
        return recognizer.recognize(said.samples, RATE, listener=lambda *event: events.append(event)).words, events

    said = list(target_test.utterances.values())[:8]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(recognize, said)) == list(map(recognize, said))


def test_blas_keeps_one_thread_until_the_last_call_ends_and_then_gets_its_own_back():
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("this BLAS has no threads to set")
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == {2}
