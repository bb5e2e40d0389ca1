"""Writes the table and the plot of docs/performance.md, between its two markers."""

import os
import platform
import re
from pathlib import Path

from benchmarks.race._harness import Result

PAGE = Path(__file__).parents[2] / "docs" / "performance.md"
PLOT = PAGE.with_suffix(".png")
START, END = "<!-- make race writes from here -->\n", "<!-- to here -->\n"
HEADER = [
    "| race | job | unihash | peer | theirs | unit | ratio | target |",
    "|---|---|--:|---|--:|---|--:|---|",
]
RATIO, TARGET = 6, 7


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"


def cells_of(topic: str, row: Result) -> list[str]:
    target = "" if row.target is None else figure(row.target)
    if row.target is not None and row.ratio > row.target:
        target += " **missed**"
    job = row.job.replace("|", "&#124;")
    ours, theirs, ratio = map(figure, (row.ours, row.theirs, row.ratio))
    return [topic, job, ours, row.peer, theirs, row.unit, ratio, target]


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = cpuinfo.exists() and re.search(r"model name\s*: (.*)", cpuinfo.read_text())
    return (
        f"Machine: {model[1] if model else platform.processor()}, {platform.machine()}, "
        f"{os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}."
    )


def record(topic: str, rows: list[Result], topics: list[str]) -> None:
    """Replaces the rows of `topic`, and keeps those of the other `topics`."""
    before, rest = PAGE.read_text(encoding="utf-8").split(START)
    generated, after = rest.split(END)
    old = [[cell.strip() for cell in line.split("|")[1:-1]] for line in generated.splitlines()]
    table = [cells for cells in old if cells and cells[0] in set(topics) - {topic}]
    table += [cells_of(topic, row) for row in rows]
    table.sort(key=lambda cells: cells[0])
    lines = [machine(), "", f"![The ratios of the table below, by race]({PLOT.name})", "", *HEADER]
    lines += [f"| {' | '.join(cells)} |" for cells in table]
    PAGE.write_text(before + START + "\n".join(lines) + "\n\n" + END + after, encoding="utf-8")
    plot(table)


def plot(table: list[list[str]]) -> None:
    from matplotlib.figure import Figure

    topics = sorted({cells[0] for cells in table}, reverse=True)
    canvas = Figure(figsize=(8, 1.3 + 0.27 * len(topics)), layout="constrained")
    axes = canvas.subplots()
    kinds = {
        "no target": ("0.6", "o", lambda target: not target),
        "target met": ("tab:blue", "o", lambda target: target and "missed" not in target),
        "target missed": ("tab:red", "X", lambda target: "missed" in target),
    }
    for label, (color, marker, belongs) in kinds.items():
        rows = [cells for cells in table if belongs(cells[TARGET])]
        ratios = [float(cells[RATIO].replace(",", "")) for cells in rows]
        heights = [topics.index(cells[0]) for cells in rows]
        if rows:
            axes.scatter(ratios, heights, 22, color, marker=marker, alpha=0.7, label=label)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(
        xscale="log", xlabel="unihash ÷ peer, a mark for each row (left of the line is better)"
    )
    axes.set_yticks(range(len(topics)), topics)
    axes.grid(alpha=0.3)
    canvas.legend(loc="outside upper center", ncols=3, frameon=False)
    canvas.savefig(PLOT, dpi=100)
