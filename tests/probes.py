"""Steps that show what happens on workers. They are here so that worker processes can import them."""

import os
from collections import Counter
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_info

import pyasr
from pyasr._base.errors import InputError

arrivals = Counter()  # in this process


@dataclass(frozen=True, eq=False)
class Traveller:
    """Counts the times that it is unpickled."""

    name: str
    load: object

    def __setstate__(self, state):
        arrivals[state["name"]] += 1
        self.__dict__.update(state)


@dataclass(frozen=True)
class Rooted:
    """A shard that cannot leave the process that made it."""

    number: int
    process: int

    def __reduce__(self):
        raise AssertionError("a shard travelled")


def take_root(number):
    return Rooted(number, os.getpid())


def advance(shard, model):
    return Rooted(shard.number + len(model.load), shard.process)


def whereabouts(shard, model):
    return shard.number, shard.process, os.getpid(), arrivals[model.name]


def rough_terms(number):
    """Of such different sizes that another order of addition gives another sum."""
    rng = np.random.default_rng(number)
    return (rng.normal(size=64) * 10 ** rng.uniform(-3, 3)).astype(np.float32)


def echo(_, value):
    return value


def blas_threads(_):
    return {pool["num_threads"] for pool in threadpool_info()}


def refuse(_):
    raise InputError("this is wrong.", "text", 7)


def die_once(marker):
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        return
    os._exit(1)


def fatal_once(shard, marker, spared, step, *arguments):
    """`step`, but for the first worker that has done it `spared` times."""
    arrivals[marker] += 1
    if arrivals[marker] > spared:
        die_once(marker)
    return step(shard, *arguments)


def number_of(shard):
    return np.array([shard.number])


def set_versions(own, numpy):
    pyasr.__version__, np.__version__ = own, numpy
