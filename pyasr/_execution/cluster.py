"""Workers on a Dask cluster.

Left alone, Dask would move a shard to the worker that has the model, or to one that is idle. So each task is pinned
strictly to its shard's worker. Dask then cannot recover from the loss of that worker, and we do: each value remembers
how it was made, and is made again at the shard's new home.
"""

import asyncio
import concurrent.futures
import itertools
import logging
import uuid
import weakref
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, is_dataclass
from functools import partial
from typing import Any, cast

import dask
from distributed import Client, Future, KilledWorker
from distributed.comm import CommClosedError

from pyasr._base.errors import InputError
from pyasr._base.progress import Cancelled, check_cancelled
from pyasr._execution import remote
from pyasr._execution.roster import SECONDS_BETWEEN_CALLS, Roster
from pyasr._execution.sums import GROUP, add_as_tree
from pyasr._execution.workers import ClusterLike, Step

SECONDS_TO_CONNECT = 10.0
BUNDLES_A_THREAD = 2  # with fewer, threads would stand idle at the end of a pass
_INLINE_BYTES = 500  # an argument this small goes with each task, which costs less than a task of its own
_LOSSES_IN_A_ROW = 4  # with no result between them: then the work itself must be killing the workers
_KEEPS_DYING = "workers keep dying on the same work. See their logs: they may need a higher --memory-limit."


@dataclass(frozen=True, eq=False)
class _Recipe:
    """How to make a value. It holds nothing on the workers, so they can drop what later recipes were made from."""

    name: str
    pickled: bytes  # the step, or, with no arguments, the value itself
    arguments: tuple["_Recipe", ...] = ()
    bundle: int | None = None  # None for what all shards share


@dataclass(eq=False)
class _Value:
    """A recipe's result, which stays on the cluster for as long as this object lives."""

    recipe: _Recipe
    handle: Future | bytes
    needs: frozenset[str]  # the workers that it and all its ingredients are pinned to

    @property
    def done(self) -> bool:
        return isinstance(self.handle, bytes) or self.handle.done()


@dataclass(frozen=True)
class _Parts:
    bundles: list[_Value]  # each a list of consecutive shards
    count: int  # of the shards

    def __len__(self) -> int:
        return self.count


class Cluster:
    def __init__(self, client: Client, jobs: int) -> None:
        self.jobs = jobs
        self._client = client
        self._roster = Roster(client)
        self._run = uuid.uuid4().hex
        self._numbers = itertools.count()
        self._values: weakref.WeakValueDictionary[_Recipe, _Value] = weakref.WeakValueDictionary()
        self._models: weakref.WeakKeyDictionary[Any, _Value] = weakref.WeakKeyDictionary()

    def place(self, values: Sequence[Any]) -> _Parts:
        with self._explaining_failures():
            # A task costs the scheduler milliseconds. Where shards abound, one takes a whole group of `add_as_tree`.
            size = GROUP if len(values) >= BUNDLES_A_THREAD * GROUP * self._roster.count_threads() else 1
        bundles = [list(values[first : first + size]) for first in range(0, len(values), size)]
        numbered = zip(self._roster.settle(len(bundles)), bundles, strict=True)
        recipes = (_Recipe("shards", remote.pack(bundle), (), number) for number, bundle in numbered)
        return _Parts(list(map(self._start, recipes)), len(values))

    def apply(self, parts: _Parts, step: Step, arguments: Sequence[Any]) -> _Parts:
        return _Parts(list(self._tasks(remote.each, parts, step, arguments)), len(parts))

    def gather(self, parts: _Parts, step: Step, arguments: Sequence[Any]) -> Iterator[Any]:
        # All start at once, because the last shards are on other workers than the first.
        waiting = deque(self._tasks(remote.each, parts, step, arguments))
        most = max(1, GROUP * len(waiting) // len(parts))
        while waiting:
            batch = [waiting.popleft()]
            while waiting and len(batch) < most and batch[0].done and waiting[0].done:
                batch.append(waiting.popleft())
            yield from itertools.chain.from_iterable(self._fetch(batch))

    def total(self, parts: _Parts, step: Step, arguments: Sequence[Any]) -> Any:
        terms, add = self._tasks(remote.summed, parts, step, arguments), remote.pack(remote.add)
        whole = add_as_tree(terms, len(parts.bundles), lambda group: self._submit("add", add, *group))
        return self._fetch([whole])[0]

    def close(self) -> None:
        """Leave nothing on a cluster that outlives the run, even while a traceback holds on to the shards."""
        for value in list(self._values.values()):
            if isinstance(value.handle, Future):
                value.handle.release()

    def _tasks(self, loop: Step, parts: _Parts, step: Step, arguments: Sequence[Any]) -> Iterator[_Value]:
        shared = [self._share(argument) for argument in arguments]
        name, pickled = getattr(step, "__name__", "step"), remote.pack(partial(loop, step))
        return (self._submit(name, pickled, bundle, *shared) for bundle in parts.bundles)

    def _share(self, value: Any) -> _Value:
        """A model that serves several passes is sent for the first only."""
        if not _is_frozen(value):
            return self._start(_Recipe("shared", remote.pack(value)))
        if value not in self._models:
            self._models[value] = self._start(_Recipe("shared", remote.pack(value)))
        return self._models[value]

    def _submit(self, name: str, step: bytes, *arguments: _Value) -> _Value:
        """The step runs where its first argument is."""
        recipes = tuple(argument.recipe for argument in arguments)
        return self._start(_Recipe(name, step, recipes, recipes[0].bundle))

    def _fetch(self, values: Sequence[_Value]) -> list[Any]:
        """Wait for the values and bring them here, watching meanwhile for lost workers."""

        async def download() -> list[remote.Parcel]:
            if len(values) == 1:  # it may be a long wait, and Dask's gather prints a traceback if cancelled in one
                return [await cast(Future, values[0].handle)]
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

    def _wait(self, arrival: concurrent.futures.Future[Any]) -> set[str]:
        while not concurrent.futures.wait([arrival], SECONDS_BETWEEN_CALLS).done:
            check_cancelled()
            if lost := self._roster.replace_lost():
                return lost
        return set()

    def _start(self, recipe: _Recipe) -> _Value:
        """Submit a recipe whose ingredients are on the cluster, or on their way."""
        ingredients = [self._values[argument] for argument in recipe.arguments]
        home = [] if recipe.bundle is None else [self._roster.homes[recipe.bundle]]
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
        value = self._values.setdefault(recipe, _Value(recipe, handle, needs))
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
        except Cancelled:
            raise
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
            log = logging.getLogger("distributed.client")
            log.addFilter(_has_no_traceback)
            stack.callback(log.removeFilter, _has_no_traceback)
            cluster = _connect(cluster)
            stack.callback(_leave, cluster)
        if not isinstance(cluster, Client) or cluster.asynchronous or cluster.status != "running":
            raise InputError("cluster must be a scheduler's address, or an open, synchronous dask.distributed.Client.")
        workers = Cluster(cluster, jobs)
        stack.callback(workers.close)
        yield workers


def _leave(client: Client) -> None:
    """Closing a client that is trying to reach a lost scheduler can fail inside Dask, and must not hide the outcome."""
    with suppress(Exception, asyncio.CancelledError):
        client.close()


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """A failure of our own client is reported in one message."""
    return not record.exc_info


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
