"""The dense likelihood kernel against NumPy's float32 matrix product of the same shape, on one core."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from pyasr._core import gmm

MIXTURES, COMPONENTS, DIM, FRAMES = 3000, 32, 32, 384
ROUNDS = 9
# These can hold OpenBLAS to an older, slower kernel, which would flatter the ratio.
BLAS_OVERRIDES = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


def _seconds(work: Callable[[], object]) -> float:
    start = time.thread_time()
    work()
    return time.thread_time() - start


def _measure_this_path() -> dict:
    rng = np.random.default_rng(0)
    gaussians = MIXTURES * COMPONENTS
    mixtures = gmm.Mixtures(
        rng.standard_normal((gaussians, DIM), np.float32),
        rng.random((gaussians, DIM), np.float32) + np.float32(0.5),
        np.arange(0, gaussians + 1, COMPONENTS, dtype=np.int32),
        np.arange(MIXTURES, dtype=np.int32),
        np.full(gaussians, 1 / COMPONENTS, np.float32),
    )
    features = rng.standard_normal((FRAMES, DIM), np.float32)
    expanded = np.hstack([features, features**2])
    factors = rng.standard_normal((2 * DIM, gaussians), np.float32)
    product = np.empty((FRAMES, gaussians), np.float32)
    ours, theirs = [], []
    with threadpool_limits(1):
        # Taking turns exposes both to the same load.
        for _ in range(ROUNDS):
            ours.append(_seconds(lambda: mixtures.log_likelihoods(features)))
            theirs.append(_seconds(lambda: np.matmul(expanded, factors, out=product)))
    gigaflop = 2e-9 * product.size * len(factors)
    return {
        "path": gmm.vector_path(),
        "gflops": gigaflop / min(ours),
        "numpy_gflops": gigaflop / min(theirs),
        "ratio": min(theirs) / min(ours),
        "blas": next((pool.get("architecture", pool["internal_api"]) for pool in threadpool_info()), "unknown"),
    }


def measure() -> list[dict]:
    """One result for each vector path. Both sides are credited with the product's operations only."""
    environment = {name: value for name, value in os.environ.items() if name not in BLAS_OVERRIDES}
    command = [sys.executable, __file__, "--this-path"]
    return [
        json.loads(subprocess.check_output(command, env=environment | {"PYASR_VECTOR": path}))
        for path in gmm.vector_paths()
    ]


def main() -> None:
    if sys.argv[1:] == ["--this-path"]:
        print(json.dumps(_measure_this_path()))
        return
    for result in measure():
        print("{path:7}{gflops:6.1f} GFLOP/s, {ratio:4.0%} of NumPy's {numpy_gflops:.1f} ({blas})".format(**result))


if __name__ == "__main__":
    main()
