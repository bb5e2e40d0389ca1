"""A report as plain text."""

import textwrap
from collections.abc import Iterator, Sequence

import attrs

from unihash.experiments._render.grids import Findings, Grid, best_grid, ranking_grid, sections

_MOST_FAMILIES = 30


def brief_text(report: Findings, width: int) -> str:
    """The answer, the families ranked, and the best tables: at most 60 lines of 80 columns."""
    blocks = _answer(report, width)
    ranking = ranking_grid(report.families)
    if ranking.rows:
        shown = attrs.evolve(ranking, rows=ranking.rows[:_MOST_FAMILIES])
        blocks[-1] += _unruled(shown, width)
    refusing = [row for row in report.families if row.reason is not None]
    if len(ranking.rows) > _MOST_FAMILIES:
        blocks[-1].append(f"and {len(ranking.rows) - _MOST_FAMILIES} more")
    if refusing:
        why = f" ({refusing[0].reason})" if len(refusing) == 1 or not ranking.rows else ""
        names = f"Not measured: {', '.join(row.family for row in refusing)}{why}"
        blocks[-1] += _wrapped(names, width)[:4]
    if report.baseline:
        blocks.append(_unruled(best_grid(report), width))
    return _joined(blocks)


def _unruled(grid: Grid, width: int) -> list[str]:
    header, _, *rows = _lines(grid, [grid], width)
    return [header.upper(), *rows]


def report_text(report: Findings, width: int) -> str:
    blocks = _answer(report, width)
    for section in sections(report):
        blocks.append([section.name.upper(), *_wrapped(section.legend, width)])
        blocks.extend(list(_lines(grid, section.grids, width)) for grid in section.grids)
    return _joined([*blocks, *(_wrapped(text, width) for text in report.notes)])


def _answer(report: Findings, width: int) -> list[list[str]]:
    advice = _wrapped(report.recommendation, width)
    advice += ["    " + line for line in report.code.splitlines()]
    facts = [line for text in (report.summary, *report.warnings) for line in _wrapped(text, width)]
    return [advice, facts]


def _joined(blocks: list[list[str]]) -> str:
    return "\n\n".join("\n".join(map(printable, lines)) for lines in blocks)


def grid_text(title: str, grid: Grid) -> str:
    return "\n".join(map(printable, [title, *_lines(grid, [grid], 80)]))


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


def printable(line: str) -> str:
    """A key or a user's error message must not steer the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
