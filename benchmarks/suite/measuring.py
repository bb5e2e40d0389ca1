"""How a figure is timed, and how it gets to asv.

A class measures all its figures in `setup_cache`, where the jobs can take turns and share their
inputs. Each of its benchmarks is a `tracker`, which looks one figure up.
"""

import contextlib
import gc
import math
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

OLDER_COMMIT = "UNIHASH_BENCH_OLDER_COMMIT"  # if set, whatever fails is n/a
ONE_ROUND = "UNIHASH_BENCH_ONE_ROUND"  # if set, the suite only shows that it runs

Job = Callable[[], object]


def best_seconds(*jobs: Job, rounds: int = 5, patience: float = 3) -> list[float]:
    """The least time of each job. They take turns, so that a slow spell hits all alike.

    A job that has taken `patience` seconds in all sits out the other rounds. It gets a second
    one unless the first took three times that.
    """
    times: list[list[float]] = [[] for _ in jobs]
    gc.collect()
    gc.disable()
    try:
        for _ in range(1 if ONE_ROUND in os.environ else rounds):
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


class Figures(dict[tuple[Any, ...], float]):
    """Each figure, under its name and the values of its parameters. NaN shows as n/a."""

    def __init__(self) -> None:
        super().__init__()
        self.reasons: dict[tuple[Any, ...], str] = {}  # for an n/a that would be a puzzle

    def __missing__(self, key: tuple[Any, ...]) -> float:
        if OLDER_COMMIT not in os.environ:
            raise KeyError(key)
        return math.nan

    def time(self, key: tuple[Any, ...], job: Job, operations: int, rounds: int = 7) -> None:
        """Records the nanoseconds that `job` takes for each of its operations."""
        with unless_too_old():
            self[key] = 1e9 * best_seconds(job, rounds=rounds, patience=1)[0] / operations


def tracker(
    figure: str, title: str, unit: str, *, version: int = 1, **params: Sequence[Any]
) -> Callable[..., float]:
    """A benchmark that reports `figure`. Its graph opens with the first parameter on the x-axis."""

    def track(self: object, figures: Figures, *values: Any) -> float:
        if reason := figures.reasons.get((figure, *values)):
            print(f"n/a: {reason}", file=sys.stderr)  # asv hides what `setup_cache` prints
        return figures[(figure, *values)]

    track.__dict__.update(
        pretty_name=title,
        unit=unit,
        version=str(version),
        params=[list(values) for values in params.values()],
        param_names=list(params),
    )
    return track
