"""The plots of the performance page: time against size, for us and for each peer."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from benchmarks.race._harness import Result


def draw(panels: list[list[list[Result]]], path: Path) -> None:
    canvas = Figure(figsize=(9, 0.6 + 2.3 * len(panels)), layout="constrained")
    grid = canvas.subplots(len(panels), len(panels[0]), sharex=True, sharey=True, squeeze=False)
    for line_of_axes, line in zip(grid, panels, strict=True):
        for axes, results in zip(line_of_axes, line, strict=True):
            first, sizes = results[0], [result.size for result in results]
            ours = [result.ours for result in results]
            axes.plot(sizes, ours, "o-", label=first.variant or "unihash", zorder=3, markersize=4)
            for peer, marker in zip(first.peers, "s^v", strict=False):
                theirs = [result.peers[peer] for result in results]
                axes.plot(sizes, theirs, f"{marker}--", label=peer, linewidth=1, markersize=4)
            axes.set(xscale="log", yscale="log")
            axes.set_title(first.job.replace("`", ""), fontsize=10)
            axes.grid(alpha=0.3)
        line_of_axes[0].set_ylabel(f"{first.unit} each")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    canvas.supxlabel("entries stored", fontsize=10)
    canvas.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    canvas.savefig(path, dpi=100)
