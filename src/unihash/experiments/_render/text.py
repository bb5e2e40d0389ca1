"""A report as plain text."""

import textwrap
from collections.abc import Iterator, Sequence

from unihash.experiments._render.grids import Findings, Grid, sections


def report_text(report: Findings, width: int) -> str:
    blocks = [_wrapped(report.summary, width)]
    for section in sections(report.families, report.tables):
        blocks.append([section.name.upper(), *_wrapped(section.legend, width)])
        blocks.extend(list(_lines(grid, section.grids, width)) for grid in section.grids)
    blocks.extend(_wrapped(text, width) for text in (*report.notes, report.recommendation))
    return "\n\n".join("\n".join(map(_printable, lines)) for lines in blocks)


def grid_text(title: str, grid: Grid) -> str:
    return "\n".join(map(_printable, [title, *_lines(grid, [grid], 80)]))


def _lines(grid: Grid, aligned_with: Sequence[Grid], width: int) -> Iterator[str]:
    rows = [row for other in aligned_with for row in (other.header, *other.rows)]
    full = [row for row in rows if len(row) == len(grid.header)]
    widths = [max(map(len, column)) for column in zip(*full, strict=True)]
    widths[0] = max(len(row[0]) for row in rows)
    gap = " " * min(3, max(1, (width - sum(widths)) // (len(widths) - 1)))
    rule = tuple(
        "-" * (size if name else 0) for name, size in zip(grid.header, widths, strict=True)
    )
    for row in (grid.header, rule, *grid.rows):
        if len(row) < len(widths):
            yield from _wrapped(row[1], width, row[0].ljust(widths[0]) + gap)
            continue
        cells = [
            cell.ljust(size) if i < grid.left_columns else cell.rjust(size)
            for i, (cell, size) in enumerate(zip(row, widths, strict=True))
        ]
        yield gap.join(cells).rstrip()


def _wrapped(text: str, width: int, label: str = "") -> list[str]:
    return textwrap.wrap(
        text,
        max(width, len(label) + 30),
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
    )


def _printable(line: str) -> str:
    """A key or a user's error message must not steer the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
