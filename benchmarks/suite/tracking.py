"""Turns a case into a class of asv benchmarks, which measure only our side.

The class measures all its figures in `setup_cache`, where they can share their inputs. Each of its
benchmarks then looks one figure up.
"""

import functools
import math
import os
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from .measuring import OLDER_COMMIT, best_seconds, unless_too_old

if TYPE_CHECKING:
    from .registry import Case, Figure

# By job, variant and point of the grid. A string is the reason why a figure is n/a.
Figures = dict[tuple[Any, ...], float | str]


class Chart:
    """One asv benchmark, which shows the figure of one job, or those of a list of jobs.

    Its parameters are the job if it has a list, then `variants`, and then the lists in the case's
    grid. Its graph opens with the first on the x-axis. Raise `version` when the work changes.
    """

    def __init__(
        self, jobs: str | list[str], title: str, unit: str, version: int = 1, **variants: Iterable
    ) -> None:
        self.jobs, self.title, self.unit, self.version = jobs, title, unit, version
        self.variants = variants


def _axes(case: "Case") -> dict[str, list[Any]]:
    return {name: values for name, values in case.dashboard.items() if isinstance(values, list)}


def _our_figures(group: list["Figure"]) -> list[float | str]:
    if not hasattr(first := group[0], "operations"):
        return [figure.ours for figure in group]
    jobs = (figure.ours for figure in group)
    seconds = best_seconds(*jobs, rounds=first.rounds, patience=first.patience)
    return [1e9 * best / figure.operations for figure, best in zip(group, seconds, strict=True)]


def measure(case: "Case") -> Figures:
    """The figures that the charts show, with times in nanoseconds."""
    charts: dict[str, Chart] = {}
    for chart in case.charts.values():
        charts |= dict.fromkeys(chart.jobs if isinstance(chart.jobs, list) else [chart.jobs], chart)

    def key(figure: "Figure", point: dict[str, Any]) -> tuple[Any, ...]:
        job, variant = figure.alias or figure.job, figure.variant
        variant = variant if isinstance(variant, tuple) else (variant,)
        return job, *variant[: len(charts[job].variants)], *map(point.get, _axes(case))

    figures: Figures = {}
    for point in case.points(case.dashboard):
        with unless_too_old():
            for group in case.groups(point):
                if shown := [each for each in group if (each.alias or each.job) in charts]:
                    with unless_too_old():
                        keys = (key(each, point) for each in shown)
                        figures.update(zip(keys, _our_figures(shown), strict=True))
    return figures


def _tracker(chart: Chart, axes: dict[str, list[Any]]) -> Callable[..., float]:
    has_axis = isinstance(chart.jobs, list)
    params = ({"job": chart.jobs} if has_axis else {}) | chart.variants | axes

    def track(self: object, figures: Figures, *values: Any) -> float:
        key = values if has_axis else (chart.jobs, *values)
        figure = figures.get(key, math.nan) if OLDER_COMMIT in os.environ else figures[key]
        if isinstance(figure, str):
            print(f"n/a: {figure}", file=sys.stderr)  # asv hides what `setup_cache` prints
            return math.nan
        return figure

    track.__dict__.update(
        pretty_name=chart.title,
        unit=chart.unit,
        version=str(chart.version),
        params=[list(values) for values in params.values()],
        param_names=list(params),
    )
    return track


def asv_class(case: "Case") -> type:
    """For `def int_tables` with the chart `time`, a class `IntTables` with `track_time`."""

    @functools.wraps(case.function)  # asv tells caches apart by the line of their source
    def setup_cache(self: object) -> Figures:
        return measure(case)

    trackers = {f"track_{name}": _tracker(each, _axes(case)) for name, each in case.charts.items()}
    name = case.function.__name__.title().replace("_", "")
    return type(name, (), {"setup_cache": setup_cache, **trackers})
