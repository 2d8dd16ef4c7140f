from collections.abc import Callable, Sequence
from time import perf_counter

import numpy as np


def seconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def best(work: Callable[[], object], times: int = 3) -> float:
    return min(seconds(work) for _ in range(times))


def p95(times: Sequence[float]) -> float:
    return float(np.quantile(times, 0.95))


def report(what: str, result: str) -> None:
    print(f"{what:44}{result}", flush=True)
