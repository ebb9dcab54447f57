"""The workers of a cluster, and which of them holds each bundle of shards."""

import logging
import time
from collections import Counter
from typing import Any

from distributed import Client

from pyasr._base.errors import InputError
from pyasr._base.progress import check_cancelled
from pyasr._execution.remote import installation

_log = logging.getLogger(__name__)

SECONDS_BETWEEN_CALLS = 1.0
SECONDS_WITHOUT_WORKERS = 600.0


class Roster:
    def __init__(self, client: Client) -> None:
        self.homes: list[str] = []  # each bundle's worker
        self._client = client
        self._threads: dict[str, int] = {}  # of each worker that is known to be fit
        self._arithmetics = {installation().arithmetic}

    def count_threads(self) -> int:
        self._call_until_answered()
        return sum(self._threads.values())

    def settle(self, count: int) -> range:
        """Number new bundles and share them out over the threads counted. Neighbours, whose sums add, stay together."""
        slots = [worker for worker, threads in sorted(self._threads.items()) for _ in range(threads)]
        self.homes += [slots[bundle * len(slots) // count] for bundle in range(count)]
        return range(len(self.homes) - count, len(self.homes))

    def replace_lost(self) -> set[str]:
        """Give the shards of workers that have gone to those with the least to do. Returns the workers."""
        self._call_until_answered()
        lost = set(self.homes) - self._threads.keys()
        load = Counter(self.homes)
        for worker in sorted(lost):
            _log.warning("lost the worker %s. Its shards are made again on the others.", worker)
        for bundle, home in enumerate(self.homes):
            if home in lost:
                self.homes[bundle] = min(self._threads, key=lambda worker: (load[worker] + 1) / self._threads[worker])
                load[self.homes[bundle]] += 1
        return lost

    def _call_until_answered(self) -> None:
        deadline = time.monotonic() + SECONDS_WITHOUT_WORKERS
        if not self._call():
            _log.warning("the cluster has no worker. Waiting for one.")
            while not self._call():
                if time.monotonic() > deadline:
                    raise InputError(f"no worker came. Start some with `dask worker {self._client.scheduler.address}`.")
                time.sleep(SECONDS_BETWEEN_CALLS)
                check_cancelled()

    def _call(self) -> bool:
        present = self._client.nthreads()
        new = [worker for worker in present if worker not in self._threads]
        answers = self._client.run(installation, workers=new, on_error="return") if new else {}
        for worker, answer in sorted(answers.items()):
            if isinstance(answer, OSError):  # it died a moment ago
                del present[worker]
            else:
                self._check(worker, answer)
        self._threads = present
        return bool(present)

    def _check(self, worker: str, theirs: Any) -> None:
        ours = installation()
        if isinstance(theirs, Exception) or theirs.code != ours.code:
            found = f"cannot run pyasr ({theirs})" if isinstance(theirs, Exception) else f"has {theirs.code}"
            raise InputError(
                f"the worker {worker} {found}, and this machine has {ours.code}. "
                "Install the same everywhere, and start the workers again."
            )
        if theirs.arithmetic not in self._arithmetics:
            self._arithmetics.add(theirs.arithmetic)
            _log.warning(
                "the worker %s uses %s, and this machine %s, so results may differ in rounding from run to run. "
                "PYASR_VECTOR chooses the path.",
                *(worker, theirs.arithmetic, ours.arithmetic),
            )
