"""What a benchmark reports, and how it is measured."""

import importlib
import multiprocessing
import os
import resource
import tracemalloc
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

import attrs

from benchmarks.figures import figure
from benchmarks.suite.measuring import Job, best_seconds
from benchmarks.suite.registry import Case, Figure, Grid, Timed, cases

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


def _results(group: list[Figure]) -> Iterator[Result]:
    peers = [each.peers() if callable(each.peers) else each.peers for each in group]
    sides = [[each.ours, *theirs.values()] for each, theirs in zip(group, peers, strict=True)]
    if isinstance(group[0], Timed):
        for each, theirs in zip(group, peers, strict=True):
            _check(each, theirs)
        sides = _times(group, sides)
    for each, names, (ours, *others) in zip(group, peers, sides, strict=True):
        theirs = dict(zip(names, others, strict=True))
        targets = each.targets(theirs) if callable(each.targets) else each.targets
        targets = {peer: limit for peer, limit in targets.items() if limit}
        details = {"size": each.size, "variant": each.variant, "targets": targets}
        yield Result(each.job, each.unit, ours, theirs, **details)


def _check(each: Timed, peers: dict[str, Job]) -> None:
    if each.agree:
        answer = each.ours()
        for name, peer in peers.items():
            if not each.agree(answer, peer()):
                raise AssertionError(f"{each.job}: {each.variant or 'unihash'} and {name} differ")


def _times(group: list[Timed], sides: list[list[Job]]) -> list[list[float]]:
    jobs = list(dict.fromkeys(job for side in sides for job in side))
    best = best_seconds(*jobs, rounds=group[0].rounds, patience=group[0].patience)
    seconds = dict(zip(jobs, best, strict=True))
    return [
        [_PER_SECOND[each.unit] * seconds[job] / each.operations for job in side]
        for each, side in zip(group, sides, strict=True)
    ]


def race(case: Case, grids: Grid | list[Grid]) -> Iterator[Result]:
    for point in case.points(grids):
        for group in case.groups(point):
            if group[0].raced:
                yield from _results(group)
            del group  # its inputs may be large


def topics() -> list[str]:
    return sorted({topic for case in cases() for topic in case.race})


def run_topic(topic: str, instruction_set: str | None = None) -> list[Result]:
    if instruction_set:
        importlib.import_module("unihash._base.cpu").use(instruction_set)
    importlib.import_module("pyarrow").set_cpu_count(1)
    entered, results = [case for case in cases() if topic in case.race], []
    if hasattr(os, "sched_setaffinity"):  # some peers start threads whatever they are told
        cores = max((case.cores for case in entered), default=1 + (topic == "index_threads"))
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
    runs = [race(case, case.race[topic]) for case in entered]
    for run in runs or [importlib.import_module(f"benchmarks.race.{topic}").run()]:
        for result in run:
            print(result, flush=True)
            results.append(result)
    return results
