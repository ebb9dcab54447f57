"""A real Dask scheduler and workers, each a process that listens on 127.0.0.1 alone."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from distributed import Client

import pyasr

PATIENCE = 60  # seconds; only a broken run waits this long


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class Loopback:
    def __init__(self, folder):
        self._folder, self._processes = folder, []
        contact = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        try:
            wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
            self.address = json.loads(contact.read_text())["address"]
            self.client = Client(self.address, set_as_default=False, timeout=PATIENCE)
        except BaseException:
            self.scheduler.kill()
            raise

    def have_workers(self, count):
        """Start as many as are missing."""
        for _ in range(count - len(self.client.nthreads())):
            self._start("worker", self.address, "--nthreads", "1", "--no-nanny", "--local-directory", str(self._folder))
        self.client.wait_for_workers(count, PATIENCE)

    def close(self):
        self.client.close()
        for process in self._processes:
            process.kill()
            process.wait()

    def _start(self, *arguments):
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        paths = os.pathsep.join([str(Path(__file__).parent), str(Path(pyasr.__file__).parents[1])])
        with (self._folder / f"{len(self._processes)}.log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local],
                env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "2"},
                stdout=log,
                stderr=log,
            )
        self._processes.append(process)
        return process
