"""What a case is made of, and how its figures are measured."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs

from .measuring import Job, best_seconds

Grid = dict[str, Any]  # of parameters: a list gives the values to go through, and the rest is fixed
PER_SECOND = {"s": 1, "ms": 1e3, "µs": 1e6, "ns": 1e9}


@attrs.frozen(kw_only=True)
class Figure:
    """What times and values have in common.

    Attributes:
        job: Its name in the race.
        alias: Its name in a chart.
        raced: False leaves it to the dashboard.
        targets: Caps on our ratio to some peers, or a function from the peers' figures to those.
        size: The number of keys, in a job that is raced at several sizes.
        variant: Our class or option, in a job that runs on several.
    """

    job: str = attrs.field(kw_only=False)
    alias: str = attrs.Factory(lambda self: self.job, takes_self=True)
    raced: bool = True
    targets: dict[str, float | None] | Callable[..., dict[str, float | None]] = attrs.Factory(dict)
    size: int | None = None
    variant: str | tuple[str, ...] | None = None


@attrs.frozen
class Value(Figure):
    """A size, a rate or a count. NaN is n/a, and so is a string, which gives the reason.

    `ours` and `peers` may be functions, which are called only by a runner that needs them.
    """

    unit: str
    ours: float | str | Callable[[], float]
    peers: dict[str, float] | Callable[[], dict[str, float]] = attrs.Factory(dict)


@attrs.frozen
class Timed(Figure):
    """The time of one of the `operations` that each side's job does.

    `peers` may be a function, which only the race calls. The race also checks that `agree` holds
    for our answer and each peer's. `rounds` and `patience` are those of `best_seconds`.
    """

    operations: int
    ours: Job
    peers: dict[str, Job] | Callable[[], dict[str, Job]] = attrs.Factory(dict)
    agree: Callable[[Any, Any], bool] | None = None
    unit: str = "ns"
    rounds: int = 5
    patience: float = 2


class Chart:
    """One asv benchmark, which shows the figure of one job, or those of a list of jobs.

    Its parameters are the job if it has a list, then `variants`, and then the lists in the case's
    grid. Its graph opens with the first on the x-axis. Its times are in nanoseconds.
    """

    def __init__(
        self, jobs: str | list[str], title: str, unit: str, version: int = 1, **variants: Iterable
    ) -> None:
        self.has_job_axis = isinstance(jobs, list)
        self.jobs = jobs if self.has_job_axis else [jobs]
        self.title, self.unit, self.version, self.variants = title, unit, version, variants


@attrs.frozen
class Case:
    """A generator of figures, and the parameters with which each runner calls it."""

    function: Callable[..., Iterator[Figure | list[Timed]]]
    race: dict[str, Grid | list[Grid]]
    dashboard: Grid
    charts: dict[str, Chart]
    cores: int

    @staticmethod
    def points(grids: Grid | list[Grid]) -> Iterator[dict[str, Any]]:
        for grid in _as_list(grids):
            for point in itertools.product(*map(_as_list, grid.values())):
                yield dict(zip(grid, point, strict=True))

    def groups(self, point: dict[str, Any]) -> Iterator[list[Figure]]:
        return map(_as_list, self.function(**point))


def _as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def evaluated(given: Any) -> Any:
    return given() if callable(given) else given


def measured(group: list[Figure], peers: list[dict[str, Any]]) -> Iterator[tuple[Any, dict]]:
    """Our figure and the peers', for each in the group. A job that several share is timed once."""
    pairs, first = list(zip(group, peers, strict=True)), group[0]
    if isinstance(first, Value):
        yield from ((evaluated(value.ours), theirs) for value, theirs in pairs)
        return
    jobs = dict.fromkeys(job for timed, theirs in pairs for job in (timed.ours, *theirs.values()))
    best = best_seconds(*jobs, rounds=first.rounds, patience=first.patience)
    seconds = dict(zip(jobs, best, strict=True))
    for timed, theirs in pairs:
        scale = PER_SECOND[timed.unit] / timed.operations
        yield scale * seconds[timed.ours], {name: scale * seconds[theirs[name]] for name in theirs}
