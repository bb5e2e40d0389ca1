"""How times and memory are measured."""

import contextlib
import gc
import multiprocessing
import os
import resource
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

OLDER_COMMIT = "UNIHASH_BENCH_OLDER_COMMIT"  # if set, whatever fails is n/a
ONE_ROUND = "UNIHASH_BENCH_ONE_ROUND"  # if set, the suite only shows that it runs

Job = Callable[[], Any]


def best_seconds(*jobs: Job, rounds: int = 5, patience: float = 2) -> list[float]:
    """The least time of each job. They take turns, so that a slow spell hits all alike.

    A job that has taken `patience` seconds in all sits out the other rounds. It gets a second
    one unless the first took three times that.
    """
    times: list[list[float]] = [[] for _ in jobs]
    if ONE_ROUND in os.environ:
        rounds = 1
    else:
        gc.collect()
    gc.disable()
    try:
        for _ in range(rounds):
            for job, taken in zip(jobs, times, strict=True):
                if sum(taken) < patience * (3 if len(taken) == 1 else 1):
                    bytearray(2**16)  # makes malloc tidy up after the last job, off the clock
                    start = time.perf_counter()
                    result = job()
                    taken.append(time.perf_counter() - start)
                    del result  # freed outside the clock
    finally:
        gc.enable()
    return list(map(min, times))


@contextlib.contextmanager
def unless_too_old() -> Iterator[None]:
    """Ends the block quietly where an older commit lacks what it needs."""
    try:
        yield
    except Exception:
        if OLDER_COMMIT not in os.environ:
            raise


def held_bytes(build: Job) -> int:
    tracemalloc.start()
    try:
        built = build()
        held = tracemalloc.get_traced_memory()[0]
        del built
    finally:
        tracemalloc.stop()
    return held


def peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


def in_new_process(function: Callable[..., Any], *arguments: object) -> Any:
    """There it inherits no heap from what has run before."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()
