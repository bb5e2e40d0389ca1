"""The plots of all results. matplotlib is imported only when one is drawn."""

import statistics
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import require
from unihash.experiments._render.grids import figure_text
from unihash.experiments._results import COLOURS, EVEN, FamilyResult, TableResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MEASURED = COLOURS[EVEN]
_THEORY: dict[str, Any] = {"color": "#566070", "linestyle": "--", "linewidth": 1}
_INCHES_PER_ROW = 0.27


def _prepare(figure: "Figure | None", width: float, height: float) -> "Figure":
    canvas: Figure = require("matplotlib.pyplot", "plot").figure() if figure is None else figure
    canvas.set_size_inches(width, height)
    canvas.set_layout_engine("constrained")
    return canvas


def _add_axes(figure: "Figure", title: str, x_label: str, y_label: str = "") -> "Axes":
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_title(title, loc="left", parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _name_rows(axes: "Axes", names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set_ylim(max(1, len(names)) - 0.5, -0.5)


def plot_families(results: Sequence[FamilyResult], figure: "Figure | None") -> "Figure":
    rows = [row for row in results if row.rates]
    figure = _prepare(figure, 8, 1.2 + _INCHES_PER_ROW * len(rows))
    axes = _add_axes(figure, "", "colliding pairs, as a multiple of those of a random function")
    axes.set_xscale("symlog", linthresh=2, linscale=1.5)  # a perfect draw lies at 0
    axes.axvline(1, **_THEORY)
    for y, row in enumerate(rows):
        colour, ratios = COLOURS[row.verdict], row.ratios
        spread = y + np.linspace(-0.22, 0.22, len(ratios)) * (len(set(ratios)) > 1)
        axes.plot(ratios, spread, "o", color=colour, alpha=0.4, ms=4, mew=0, clip_on=False)
        axes.plot(
            statistics.fmean(ratios), y, "D", color=colour, mec="white", clip_on=False, zorder=3
        )
        if row.bound is not None and row.buckets is not None:
            axes.plot(row.bound * row.buckets, y, "|", color="black", ms=16, mew=1.5)
        at_right = axes.get_yaxis_transform()
        axes.text(1.02, y, row.verdict, color=colour, va="center", transform=at_right)
    for marker, label in (("o", "one draw"), ("D", "mean"), ("|", "proven bound")):
        axes.plot([], [], marker, color="black", ms=10 if marker == "|" else 4, label=label)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderpad=0)
    most = 1.5 * max([2, *(max(row.ratios) for row in rows)])
    decades = [10**power for power in range(1, int(np.log10(most)) + 1)]
    ticks = [0, 1, 2, *decades[:: 1 + len(decades) // 7]]
    axes.set_xticks(ticks, [figure_text(tick) for tick in ticks])
    axes.set_xlim(0, most)
    axes.grid(axis="y", color="#e2e6ec")
    _name_rows(axes, [row.family for row in rows])
    return figure


def plot_tables(results: Sequence[TableResult], figure: "Figure | None") -> "Figure":
    if not results:
        raise ValueError("the report has no tables to plot")
    families = list(dict.fromkeys(row.family for row in results))
    tables = list(dict.fromkeys(row.table for row in results))
    figure = _prepare(figure, 2 + 1.4 * max(4, len(tables)), 1.5 + _INCHES_PER_ROW * len(families))
    panels = {"mean_probes": "mean probes", "ns_per_hit": "ns per hit"}
    for axes, (field, title) in zip(
        figure.subplots(1, 2, sharey=True), panels.items(), strict=True
    ):
        values = np.full((len(families), len(tables)), np.nan)
        for row in results:
            y, x, value = families.index(row.family), tables.index(row.table), getattr(row, field)
            values[y, x] = np.inf if row.collapsed else np.nan if value is None else value
            text = "collapses" if row.collapsed else figure_text(value)
            text += "*" if row.overflow and not row.collapsed else ""
            axes.text(x, y, text, ha="center", va="center", fontsize=8)
        # The shade runs from the best cell to ten times that, and stays light enough for the text.
        best = values[np.isfinite(values)].min(initial=np.finfo(float).max)
        shades = np.log10(np.minimum(values / best, 10))
        axes.pcolormesh(
            np.arange(len(tables) + 1) - 0.5,
            np.arange(len(families) + 1) - 0.5,
            shades,
            cmap="OrRd",
            vmin=0,
            vmax=1.7,
            edgecolors="white",
        )
        labels = [table.replace("Table", "") or table for table in tables]
        axes.set_xticks(range(len(tables)), labels, rotation=30, ha="right", parse_math=False)
        axes.set_title(title, loc="left")
        axes.set_frame_on(False)
        axes.tick_params(length=0)
        _name_rows(axes, families)
    if any(row.overflow and not row.collapsed for row in results):
        figure.supxlabel("* has keys in overflow, so its bound on probes does not hold", size=9)
    return figure


def plot_probes(
    title: str,
    loads: Sequence[float],
    probes: Sequence[float],
    extremes: tuple[Sequence[float], Sequence[float]],
    theory: Sequence[float] | None,
    figure: "Figure | None",
) -> "Figure":
    figure = _prepare(figure, 6, 3.6)
    axes = _add_axes(figure, title, "load factor", "probes per hit")
    axes.fill_between(loads, *extremes, color=_MEASURED, alpha=0.15, lw=0)
    axes.plot(loads, probes, "o-", color=_MEASURED, label="mean and range of the builds")
    if theory is not None:
        axes.plot(loads, theory, label="theory, for a random function", **_THEORY)
    axes.legend(frameon=False)
    return figure


def plot_threshold(
    title: str, loads: Sequence[float], theory: float, figure: "Figure | None"
) -> "Figure":
    figure = _prepare(figure, 6, 3.6)
    axes = _add_axes(figure, title, "load factor", "fraction of builds that have failed")
    loads = sorted(loads)
    shares = np.linspace(0, 1, len(loads) + 1)
    axes.step([loads[0], *loads], shares, where="post", color=_MEASURED, label="measured")
    axes.axvline(theory, label="theory, for a large table", **_THEORY)
    axes.legend(frameon=False)
    return figure


def plot_failures(
    title: str,
    trials: int,
    failed: dict[str, float],
    intervals: dict[str, tuple[float, float]],
    figure: "Figure | None",
) -> "Figure":
    figure = _prepare(figure, 6, 1.3 + _INCHES_PER_ROW * len(failed))
    axes = _add_axes(figure, title, f"fraction of {trials:,} builds that failed")
    shares = np.array(list(failed.values()))
    low, high = np.array(list(intervals.values())).reshape(-1, 2).T
    errors = np.abs([shares - low, high - shares])
    axes.barh(range(len(shares)), shares, 0.6, xerr=errors, color=_MEASURED, ecolor="#1d2430")
    axes.set_xlim(0, 1)
    _name_rows(axes, list(failed))
    return figure


def plot_avalanche(title: str, matrix: NDArray[np.float64], figure: "Figure | None") -> "Figure":
    figure = _prepare(figure, 6, 4.5)
    axes = _add_axes(figure, title, "bit of the hash", "flipped bit of the key")
    image = axes.imshow(matrix, cmap="RdBu_r", vmin=0, vmax=1, aspect="auto", origin="lower")
    figure.colorbar(image, label="fraction of keys for which the hash bit flips")
    return figure
