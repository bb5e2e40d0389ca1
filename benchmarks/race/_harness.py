"""What a benchmark reports, and how it is measured."""

import importlib
import multiprocessing
import os
import resource
import tracemalloc
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

import attrs

from benchmarks.figures import figure
from benchmarks.suite.measuring import Job, best_seconds

T = TypeVar("T")

_PER_SECOND = {"s": 1, "ms": 1e3, "µs": 1e6, "ns": 1e9}


@attrs.frozen
class Result:
    """Our figure for one job, beside that of each peer. Lower is better.

    `size` is the number of keys, in a job that runs at several sizes, and `variant` is our class or
    scheme, in one that runs on several. `targets` cap our ratio to some of the peers.
    """

    job: str
    unit: str
    ours: float
    peers: dict[str, float] = attrs.Factory(dict)
    size: int | None = attrs.field(default=None, kw_only=True)
    variant: str | None = attrs.field(default=None, kw_only=True)
    targets: dict[str, float] = attrs.field(factory=dict, kw_only=True)

    def ratio(self, peer: str | None = None) -> float:
        """Ours over that peer's, or over the best peer's."""
        return self.ours / (min(self.peers.values()) if peer is None else self.peers[peer])

    def __str__(self) -> str:
        name = ", ".join(str(part) for part in (self.job, self.size, self.variant) if part)
        peers = (
            f"; {peer} {figure(value)}, ratio {self.ratio(peer):.3g}"
            + (f" (target {self.targets[peer]:.3g})" if peer in self.targets else "")
            for peer, value in self.peers.items()
            if value
        )
        return f"{name}: {figure(self.ours)} {self.unit}{''.join(peers)}"


def timed(
    job: str,
    operations: int,
    ours: Job,
    peers: Mapping[str, Job],
    *,
    unit: str = "ns",
    rounds: int = 5,
    **details: Any,
) -> Result:
    """The time of one of the `operations` that each side does."""
    seconds = best_seconds(ours, *peers.values(), rounds=rounds, patience=2)
    mine, *theirs = (_PER_SECOND[unit] * each / operations for each in seconds)
    return Result(job, unit, mine, dict(zip(peers, theirs, strict=True)), **details)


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


def in_new_process(function: Callable[..., T], *arguments: object) -> T:
    """There it inherits no heap from what has run before."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def run_topic(topic: str, instruction_set: str | None = None) -> list[Result]:
    """Runs one topic on one core, unless its module sets `CORES`."""
    if instruction_set:
        importlib.import_module("unihash._base.cpu").use(instruction_set)
    importlib.import_module("pyarrow").set_cpu_count(1)
    module, results = importlib.import_module(f"benchmarks.race.{topic}"), []
    if hasattr(os, "sched_setaffinity"):  # some peers start threads whatever they are told
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-getattr(module, "CORES", 1) :])
    for result in module.run():
        print(result, flush=True)
        results.append(result)
    return results
