"""Shards on a real scheduler and worker processes."""

import asyncio
import itertools
import socket
import sys
from collections import Counter
from unittest import mock

import numpy as np
import probes
import pytest
from loopback import Loopback, wait_until

import pyasr
from pyasr import InputError
from pyasr._cli import run
from pyasr._execution import cluster as cluster_module
from pyasr._execution import roster
from pyasr._execution.cluster import _leave
from pyasr._execution.shards import Shards
from pyasr._execution.workers import start_workers


@pytest.fixture(scope="module")
def loopback(tmp_path_factory):
    started = Loopback(tmp_path_factory.mktemp("dask"))
    yield started
    started.close()


@pytest.fixture
def client(loopback):
    loopback.have_workers(2)
    return loopback.client


@pytest.fixture
def workers(client):
    with start_workers(1, client) as started:
        yield started


def test_shards_stay_and_a_large_model_comes_to_them_once(workers):
    shards = Shards.place(workers, range(10)).apply(probes.take_root)
    for turn in range(1, 4):
        model = probes.Traveller(f"model {turn}", bytes(1_000_000))
        shards = shards.apply(probes.advance, model)
        numbers, made_in, found_in, arrivals = zip(*shards.gather(probes.whereabouts, model), strict=True)
        assert numbers == tuple(range(turn * 1_000_000, turn * 1_000_000 + 10))
        assert made_in == found_in
        assert list(Counter(found_in).values()) == [5, 5]
        assert set(arrivals) == {1}


@pytest.mark.parametrize("count", [3, 40, 70, 300])  # from 64, they go in bundles
def test_total_has_the_bits_that_threads_give(count, workers):
    with start_workers(2) as threads:
        expected = Shards.place(threads, range(count)).total(probes.rough_terms)
    assert Shards.place(workers, range(count)).total(probes.rough_terms).tobytes() == expected.tobytes()


def test_many_shards_take_few_tasks(client, workers):
    shards = Shards.place(workers, range(100)).apply(probes.take_root).apply(probes.number_of)
    assert np.concatenate(list(shards.gather(np.copy))).tolist() == list(range(100))
    wait_until(lambda: sum(map(len, client.who_has().values())) == 7)


def test_arguments_that_look_like_dask_tasks_arrive_unchanged(workers):
    value = [(len, "abc"), {"key": [1, (2,)]}, "x" * 1000]
    assert list(Shards.place(workers, [0]).gather(probes.echo, value)) == [value]


def test_blas_has_one_thread(workers):
    assert list(Shards.place(workers, range(2)).gather(probes.blas_threads)) == [{1}, {1}]


def test_an_input_error_comes_back_as_one(workers):
    with pytest.raises(InputError, match=r"^text:7: this is wrong\.$"):
        Shards.place(workers, range(3)).apply(probes.refuse).total(probes.rough_terms)


def test_nothing_is_left_on_the_workers(client):
    with start_workers(1, client) as workers:
        shards = Shards.place(workers, range(4)).apply(probes.take_root).apply(probes.number_of)
        assert shards.total(probes.echo, 1) == 4
        wait_until(
            lambda: sum(map(len, client.who_has().values())) == 4
        )  # the shards, and not what they were made from
    wait_until(lambda: not client.who_has())
    assert client.status == "running"


def test_a_killed_workers_shards_are_made_again(workers, tmp_path, caplog):
    model = probes.Traveller("before the loss", bytes(1000))
    first = Shards.place(workers, range(20)).apply(probes.take_root)
    later = first.apply(probes.advance, model).apply(probes.advance, probes.Traveller("dropped", bytes(2000)))
    before = [process for _, process, _, _ in later.gather(probes.whereabouts, model)]
    assert later.total(probes.fatal_once, tmp_path / "died", 3, probes.number_of) == sum(range(3000, 3020))
    numbers, after, _, _ = zip(*first.gather(probes.whereabouts, model), strict=True)
    assert numbers == tuple(range(20))
    assert len(set(before)) == 2 and set(after) < set(before)
    assert "Its shards are made again" in caplog.text


def test_one_job_two_jobs_and_a_cluster_train_the_same_model(client, loopback, target_train, trained_model, tmp_path):
    for name, value in (("--jobs", "1"), ("--cluster", loopback.address)):
        output = tmp_path / name.strip("-")
        inputs = [str(target_train.folder), "--lexicon", str(target_train.lexicon)]
        assert run(["train", *inputs, "-o", str(output), name, value]) == 0
        assert output.read_bytes() == trained_model.read_bytes()


def test_a_worker_killed_in_mid_pass_changes_no_byte(
    client, target_train, trained_model, tmp_path, monkeypatch, caplog
):
    total, passes = Shards.total, itertools.count()

    def perilous_total(shards, step, *arguments):
        if next(passes) == 8:
            return total(shards, probes.fatal_once, tmp_path / "died", 0, step, *arguments)
        return total(shards, step, *arguments)

    monkeypatch.setattr(Shards, "total", perilous_total)
    pyasr.train(target_train.folder, tmp_path / "model", lexicon=target_train.lexicon, cluster=client)
    assert "lost the worker" in caplog.text
    assert (tmp_path / "model").read_bytes() == trained_model.read_bytes()


def test_port_decode_and_align_agree_with_threads(
    client, target_train, target_test, source_model, ported_model, tmp_path
):
    model = tmp_path / "model"
    pyasr.port(target_train.folder, model, lexicon=target_train.lexicon, model=source_model, cluster=client)
    assert model.read_bytes() == ported_model.read_bytes()
    for command in (pyasr.decode, pyasr.align):
        here, there = (
            command(target_test.folder, tmp_path / "out", model=model, cluster=c, redo=True) for c in (None, client)
        )
        assert here == there


def test_another_version_is_refused_and_other_arithmetic_warned_of(client, caplog):
    try:
        client.run(probes.set_versions, "0.0.1", np.__version__)
        with pytest.raises(InputError, match=r"has pyasr 0\.0\.1"), start_workers(1, client) as workers:
            Shards.place(workers, [0])
        client.run(probes.set_versions, pyasr.__version__, "0.9")
        with start_workers(1, client) as workers:
            Shards.place(workers, [0])
        assert caplog.text.count("NumPy 0.9") == 1
    finally:
        client.run(probes.set_versions, pyasr.__version__, np.__version__)


def test_no_workers_and_a_lost_scheduler(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(roster, "SECONDS_WITHOUT_WORKERS", 0)
    monkeypatch.setattr(cluster_module, "SECONDS_TO_CONNECT", 3)
    empty = Loopback(tmp_path)
    try:
        with start_workers(1, empty.address) as workers:
            with pytest.raises(InputError, match="no worker came"):
                Shards.place(workers, [0])
            assert "Waiting for one" in caplog.text
            empty.client.close()
            empty.scheduler.kill()
            empty.scheduler.wait()
            with pytest.raises(InputError, match="lost the Dask scheduler"):
                Shards.place(workers, [0])
    finally:
        empty.close()


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(cluster_module, "SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"), start_workers(1, address):
            pass


@pytest.mark.parametrize("wrong", ["", "nonsense://127.0.0.1", 8786])
def test_what_is_no_cluster(wrong):
    with pytest.raises(InputError, match="address"), start_workers(1, wrong):
        pass


def test_missing_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, cluster_module.__name__)
    with pytest.raises(InputError, match=r"\.\[cluster\]"), start_workers(1, "unused"):
        pass


@pytest.mark.parametrize("error", [AttributeError, TimeoutError, asyncio.CancelledError])
def test_a_client_that_cannot_close_hides_no_outcome(error):
    client = mock.Mock(**{"close.side_effect": error})
    _leave(client)
    client.close.assert_called_once()
