"""Workers on a Dask cluster.

Left alone, Dask would move a shard to the worker that has the model, or to one that is idle. So each task is pinned
strictly to its shard's worker. Dask then cannot recover from the loss of that worker, and we do: each value remembers
how it was made, and is made again at the shard's new home.
"""

import asyncio
import concurrent.futures
import itertools
import uuid
import weakref
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, is_dataclass
from typing import Any, cast

import dask
from distributed import Client, Future, KilledWorker
from distributed.comm import CommClosedError

from pyasr._base.errors import InputError
from pyasr._execution import remote
from pyasr._execution.roster import SECONDS_BETWEEN_CALLS, Roster
from pyasr._execution.sums import GROUP, add_as_tree
from pyasr._execution.workers import ClusterLike, Pending

SECONDS_TO_CONNECT = 10.0
_INLINE_BYTES = 500  # an argument this small goes with each task, which costs less than a task of its own
_LOSSES_IN_A_ROW = 4  # with no result between them: then the work itself must be killing the workers
_KEEPS_DYING = "workers keep dying on the same work. See their logs: they may need a higher --memory-limit."


@dataclass(frozen=True, eq=False)
class _Recipe:
    """How to make a value. It holds nothing on the workers, so they can drop what later recipes were made from."""

    name: str
    pickled: bytes  # the step, or, with no arguments, the value itself
    arguments: tuple["_Recipe", ...] = ()
    shard: int | None = None  # None for what all shards share


@dataclass(eq=False)
class _Value:
    """A recipe's result, which stays on the cluster for as long as this object lives."""

    cluster: "Cluster"
    recipe: _Recipe
    handle: Future | bytes
    needs: frozenset[str]  # the workers that it and all its ingredients are pinned to

    def result(self) -> Any:
        return self.cluster.fetch([self])[0]


class Cluster:
    def __init__(self, client: Client, jobs: int) -> None:
        self.jobs = jobs
        self._client = client
        self._roster = Roster(client)
        self._run = uuid.uuid4().hex
        self._numbers = itertools.count()
        self._values: weakref.WeakValueDictionary[_Recipe, _Value] = weakref.WeakValueDictionary()
        self._models: weakref.WeakKeyDictionary[Any, _Value] = weakref.WeakKeyDictionary()

    def place(self, values: Sequence[Any]) -> list[Pending]:
        with self._explaining_failures():
            shards = self._roster.settle(len(values))
        return [self._start(_Recipe("shard", remote.pack(v), (), s)) for v, s in zip(values, shards, strict=True)]

    def share(self, value: Any) -> Pending:
        """A model that serves several passes is sent for the first only."""
        if not _is_frozen(value):
            return self._start(_Recipe("shared", remote.pack(value)))
        if value not in self._models:
            self._models[value] = self._start(_Recipe("shared", remote.pack(value)))
        return self._models[value]

    def submit(self, step: Callable[..., Any], *arguments: Pending) -> Pending:
        recipes = tuple(cast(_Value, argument).recipe for argument in arguments)
        return self._start(_Recipe(getattr(step, "__name__", "step"), remote.pack(step), recipes, recipes[0].shard))

    def gather(self, tasks: Iterator[Pending]) -> Iterator[Any]:
        # All start at once, because the last shards are on other workers than the first.
        waiting = deque(cast(Iterator[_Value], tasks))
        while waiting:
            batch = [waiting.popleft()]
            while waiting and len(batch) < GROUP and cast(Future, waiting[0].handle).done():
                batch.append(waiting.popleft())
            yield from self.fetch(batch)

    def total(self, tasks: Iterator[Pending], count: int) -> Any:
        return add_as_tree(tasks, count, lambda group: self.submit(remote.add, *group)).result()

    def fetch(self, values: Sequence[_Value]) -> list[Any]:
        """Wait for the values and bring them here, watching meanwhile for lost workers."""

        async def download() -> list[remote.Parcel]:
            return await self._client.gather([value.handle for value in values], asynchronous=True)

        with self._explaining_failures():
            for _ in range(_LOSSES_IN_A_ROW):
                arrival = asyncio.run_coroutine_threadsafe(download(), cast(Any, self._client.loop).asyncio_loop)
                try:
                    lost = self._wait(arrival)
                    if not lost:
                        return [parcel.open() for parcel in arrival.result()]
                finally:
                    arrival.cancel()
                self._make_again(lost)
        raise InputError(_KEEPS_DYING)

    def close(self) -> None:
        """Leave nothing on a cluster that outlives the run, even while a traceback holds on to the shards."""
        for value in list(self._values.values()):
            if isinstance(value.handle, Future):
                value.handle.release()

    def _wait(self, arrival: concurrent.futures.Future[Any]) -> set[str]:
        while not concurrent.futures.wait([arrival], SECONDS_BETWEEN_CALLS).done:
            if lost := self._roster.replace_lost():
                return lost
        return set()

    def _start(self, recipe: _Recipe) -> _Value:
        """Submit a recipe whose ingredients are on the cluster, or on their way."""
        ingredients = [self._values[argument] for argument in recipe.arguments]
        home = [] if recipe.shard is None else [self._roster.homes[recipe.shard]]
        handle: Future | bytes = recipe.pickled
        if home or len(recipe.pickled) > _INLINE_BYTES:
            number = next(self._numbers)
            with self._explaining_failures():
                handle = self._client.submit(
                    remote.run if ingredients else remote.Parcel,
                    recipe.pickled,
                    *(each.handle for each in ingredients),
                    key=(f"{recipe.name.strip('_')}-{self._run}", number),
                    workers=home or None,
                    priority=-number,  # first come, first served: sums are added, and freed, before more are made
                )
        needs = frozenset(home).union(*(each.needs for each in ingredients))
        value = self._values.setdefault(recipe, _Value(self, recipe, handle, needs))
        value.handle, value.needs = handle, needs
        return value

    def _make_again(self, lost: set[str]) -> None:
        sound = {recipe: value for recipe, value in self._values.items() if value.needs.isdisjoint(lost)}

        def make(recipe: _Recipe) -> None:
            if recipe not in sound:
                for argument in recipe.arguments:
                    make(argument)
                sound[recipe] = self._start(recipe)

        for recipe in list(self._values):
            make(recipe)
        sound.clear()  # `make` is a reference cycle, which would keep the intermediate values on the workers

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except KilledWorker:
            raise InputError(_KEEPS_DYING) from None
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, _DISCONNECTIONS):
                raise
            raise InputError("lost the Dask scheduler. Once it is back, run the same command to go on.") from None


_DISCONNECTIONS = (CommClosedError, concurrent.futures.CancelledError)


def _is_frozen(value: Any) -> bool:
    """Frozen, and equal only to itself, as models are."""
    return is_dataclass(value) and cast(Any, value).__dataclass_params__.frozen and type(value).__eq__ is object.__eq__


@contextmanager
def join_cluster(cluster: ClusterLike, jobs: int) -> Iterator[Cluster]:
    """A client that the caller gave stays open."""
    with ExitStack() as stack:
        # Dask advises scattering large values, but what is scattered cannot be made again.
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}))
        if isinstance(cluster, str):
            cluster = _connect(cluster)
            stack.callback(cluster.close)
        if not isinstance(cluster, Client) or cluster.asynchronous or cluster.status != "running":
            raise InputError("cluster must be a scheduler's address, or an open, synchronous dask.distributed.Client.")
        workers = Cluster(cluster, jobs)
        stack.callback(workers.close)
        yield workers


def _connect(address: str) -> Client:
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError("the address is empty")
        return Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f'cannot reach a Dask scheduler at "{address}": {error}. '
            "Give the address that `dask scheduler` prints, such as tcp://head:8786."
        ) from None
