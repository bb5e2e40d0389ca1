"""Runs the cases of one topic, with our side and the peers taking turns."""

import importlib
import os
from collections.abc import Iterator

import attrs

from benchmarks.figures import figure
from benchmarks.suite.cases import Case, Figure, Grid, Timed, Value, evaluated, measured
from benchmarks.suite.measuring import Job
from benchmarks.suite.registry import cases


@attrs.frozen
class Result(Value):
    """A figure once it is measured, with plain numbers for us, the peers and the targets."""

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


def _check(timed: Timed, peers: dict[str, Job]) -> None:
    answer = timed.ours()
    for name, peer in peers.items():
        if not timed.agree(answer, peer()):
            raise AssertionError(f"{timed.job}: {timed.variant or 'unihash'} and {name} disagree")


def _results(group: list[Figure]) -> Iterator[Result]:
    peers = [evaluated(each.peers) for each in group]
    for each, theirs in zip(group, peers, strict=True):
        if isinstance(each, Timed) and each.agree:
            _check(each, theirs)
    for each, (ours, theirs) in zip(group, measured(group, peers), strict=True):
        limits = each.targets(theirs) if callable(each.targets) else each.targets
        targets = {peer: limit for peer, limit in limits.items() if limit}
        details = {"size": each.size, "variant": each.variant, "targets": targets}
        yield Result(each.job, each.unit, ours, theirs, **details)


def race(case: Case, grids: Grid | list[Grid]) -> Iterator[Result]:
    for point in case.points(grids):
        for group in case.groups(point):
            if raced := [each for each in group if each.raced]:
                yield from _results(raced)


def topics() -> list[str]:
    return sorted({topic for case in cases() for topic in case.race})


def run_topic(topic: str, instruction_set: str | None = None) -> list[Result]:
    if instruction_set:
        importlib.import_module("unihash._base.cpu").use(instruction_set)
    importlib.import_module("pyarrow").set_cpu_count(1)
    entered, results = [case for case in cases() if topic in case.race], []
    if hasattr(os, "sched_setaffinity"):  # some peers start threads whatever they are told
        cores = max(case.cores for case in entered)
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
    for case in entered:
        for result in race(case, case.race[topic]):
            print(result, flush=True)
            results.append(result)
    return results
