"""The one registry of benchmarks, which the race and the dashboard both run.

A case is a generator under `@case`. It makes its inputs from its parameters, and yields figures.
Times that it yields in one list take turns, and a job that several of them share is timed once.
"""

import importlib
import itertools
import pkgutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from .measuring import Job
from .tracking import Chart, asv_class

Grid = dict[str, Any]


@attrs.frozen(kw_only=True)
class Figure:
    """What times and values have in common. Lower is better.

    Attributes:
        job: Its name in the race.
        alias: Its name in a chart, if that is not `job`.
        raced: False leaves it to the dashboard.
        targets: Caps on our ratio to some peers, or a function from the peers' figures to those.
        size: The number of keys, in a job that is raced at several sizes.
        variant: Our class or option, in a job that runs on several.
    """

    job: str = attrs.field(kw_only=False)
    alias: str | None = None
    raced: bool = True
    targets: dict[str, float | None] | Callable[[dict[str, float]], dict[str, float]] = (
        attrs.Factory(dict)
    )
    size: int | None = None
    variant: str | tuple[str, ...] | None = None


@attrs.frozen
class Value(Figure):
    """A size, a rate or a count. `peers` may be a function, which only the race calls."""

    unit: str
    ours: float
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


@attrs.frozen
class Case:
    """A generator of figures, and the parameters at which each runner calls it.

    In a grid of parameters, a list gives the values to go through and anything else is fixed.
    """

    function: Callable[..., Iterator[Figure | list[Timed]]]
    race: dict[str, Grid | list[Grid]]
    dashboard: Grid
    charts: dict[str, Chart]
    cores: int

    def points(self, grids: Grid | list[Grid]) -> Iterator[dict[str, Any]]:
        for grid in grids if isinstance(grids, list) else [grids]:
            axes = (each if isinstance(each, list) else [each] for each in grid.values())
            yield from (dict(zip(grid, point, strict=True)) for point in itertools.product(*axes))

    def groups(self, point: dict[str, Any]) -> Iterator[list[Figure]]:
        return (each if isinstance(each, list) else [each] for each in self.function(**point))


_CASES: list[Case] = []


def case(
    race: dict[str, Grid | list[Grid]] | None = None,
    dashboard: Grid | None = None,
    cores: int = 1,
    **charts: Chart,
) -> Callable[[Callable[..., Any]], Case]:
    """Declares a case: its grid in each topic of the race, and its grid and charts in asv."""

    def declare(function: Callable[..., Any]) -> Case:
        declared = Case(function, race or {}, dashboard or {}, charts, cores)
        _CASES.append(declared)
        if charts:  # asv looks for a class in the module that a benchmark's name starts with
            benchmarks = asv_class(declared)
            setattr(sys.modules[function.__module__], benchmarks.__name__, benchmarks)
        return declared

    return declare


def cases() -> list[Case]:
    """All of them. Those of one file are in the order of their declarations."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        importlib.import_module(f"{__package__}.{module.name}")
    return list(_CASES)


class Lazy:
    """A module that is imported at its first use, since the dashboard runs without the peers."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        found = getattr(importlib.import_module(self._module), name)
        setattr(self, name, found)  # so that a timed loop pays for no import
        return found
