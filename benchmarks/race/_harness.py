"""What a race reports, and how it is timed."""

import gc
import importlib
import os
import time
import tracemalloc
from collections.abc import Callable

import attrs


@attrs.frozen
class Result:
    """One row of docs/performance.md. Lower is better, and `target` caps `ours / theirs`."""

    job: str
    peer: str
    ours: float
    theirs: float
    unit: str
    target: float | None = None

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs


def best_seconds(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """The least time of each job. They take turns, so that a slow spell hits all alike."""
    best = [float("inf")] * len(jobs)
    gc.collect()
    gc.disable()
    try:
        for _ in range(rounds):
            for i, job in enumerate(jobs):
                start = time.perf_counter()
                result = job()
                best[i] = min(best[i], time.perf_counter() - start)
                del result  # freed outside the clock
    finally:
        gc.enable()
    return best


def held_bytes(build: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        built = build()
        held = tracemalloc.get_traced_memory()[0]
        del built
    finally:
        tracemalloc.stop()
    return held


def run_topic(topic: str, instruction_set: str | None = None) -> list[Result]:
    """Runs one race on one core, unless its module sets `CORES`."""
    if instruction_set:
        importlib.import_module("unihash._base.cpu").use(instruction_set)
    race, rows = importlib.import_module(f"benchmarks.race.{topic}"), []
    if hasattr(os, "sched_setaffinity"):  # some peers start threads whatever they are told
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-getattr(race, "CORES", 1) :])
    for row in race.run():
        print(
            f"{row.job}: {row.ours:.4g} against {row.theirs:.4g} {row.unit} ({row.peer}), "
            f"ratio {row.ratio:.3g}, target {row.target and round(row.target, 4)}",
            flush=True,
        )
        rows.append(row)
    return rows
