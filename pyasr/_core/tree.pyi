import numpy as np

ADDED_VARIANCE: float

class Questions:
    def __init__(self, keys: np.ndarray, members: np.ndarray) -> None: ...

class Tree:
    def __init__(self, roots: np.ndarray, nodes: np.ndarray, questions: Questions) -> None: ...
    @property
    def context(self) -> int: ...
    def leaves(self, events: np.ndarray) -> np.ndarray: ...

class Criterion: ...

class Likelihood(Criterion):
    def __init__(self, added_variance: float) -> None: ...

class Entropy(Criterion): ...

def state_events(
    phones: np.ndarray, positions: np.ndarray, starts: np.ndarray, languages: np.ndarray, context: int
) -> np.ndarray: ...
def distinct(events: np.ndarray) -> tuple[np.ndarray, np.ndarray]: ...
def add_rows(values: np.ndarray, rows: np.ndarray, sums: np.ndarray) -> None: ...
def grow(
    events: np.ndarray,
    stats: np.ndarray,
    starts: np.ndarray,
    start_count: int,
    questions: Questions,
    criterion: Criterion,
    max_splits: int,
    min_count: float,
    min_gain: float = ...,
    threads: int = ...,
) -> tuple[np.ndarray, np.ndarray]: ...
