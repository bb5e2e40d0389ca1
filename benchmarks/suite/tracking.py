"""Turns a case into a class of asv benchmarks, which measure only our side.

The class measures all its figures in `setup_cache`, where they can share their inputs. Each of its
benchmarks then looks one figure up.
"""

import functools
import math
import os
import sys
from collections.abc import Callable
from typing import Any

from .cases import PER_SECOND, Case, Chart, Timed, measured
from .measuring import OLDER_COMMIT, unless_too_old

Figures = dict[tuple[Any, ...], float | str]  # by job, variant and point of the grid


def _axes(case: Case) -> dict[str, list[Any]]:
    return {name: values for name, values in case.dashboard.items() if isinstance(values, list)}


def _measure(case: Case) -> Figures:
    charted, figures = {job for chart in case.charts.values() for job in chart.jobs}, {}

    def record(group, place):
        for each, (ours, _) in zip(group, measured(group, [{}] * len(group)), strict=True):
            variant = (each.variant,) if isinstance(each.variant, str) else each.variant or ()
            in_ns = ours * 1e9 / PER_SECOND[each.unit] if isinstance(each, Timed) else ours
            figures[(each.alias, *variant, *place)] = in_ns

    for point in case.points(case.dashboard):
        with unless_too_old():
            for group in case.groups(point):
                if shown := [each for each in group if each.alias in charted]:
                    with unless_too_old():
                        record(shown, [point[axis] for axis in _axes(case)])
    return figures


def _tracker(chart: Chart, axes: dict[str, list[Any]]) -> Callable[..., float]:
    params = ({"job": chart.jobs} if chart.has_job_axis else {}) | chart.variants | axes

    def track(self: object, figures: Figures, *values: Any) -> float:
        key = values if chart.has_job_axis else (*chart.jobs, *values)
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


def asv_class(case: Case) -> type:
    """For `def int_tables` with the chart `time`, a class `IntTables` with `track_time`."""

    @functools.wraps(case.function)  # asv tells caches apart by the line of their source
    def setup_cache(self: object) -> Figures:
        return _measure(case)

    trackers = {f"track_{name}": _tracker(each, _axes(case)) for name, each in case.charts.items()}
    name = case.function.__name__.title().replace("_", "")
    return type(name, (), {"setup_cache": setup_cache, **trackers})
