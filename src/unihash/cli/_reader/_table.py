"""From rows of cells to a sheet: finds the header, and gives all rows its width."""

from unihash.cli._reader import _limits
from unihash.cli._reader._header import find_header
from unihash.cli._reader._options import ReadOptions
from unihash.cli._reader._sheet import Sheet, counted, listing

SAMPLE_ROWS = 200

Rows = list[list[str]]


def tabulate(rows: Rows, numbers: list[int], name: str, options: ReadOptions) -> tuple[Sheet, int]:
    """The sheet of rows that start on those lines, and how many rows stand above its data."""
    if not rows:
        return Sheet(name, [], [], []), 0
    header = options.header
    found = None if header is False else find_header(rows[:SAMPLE_ROWS], numbers, options.columns)
    if header and found is None:
        found = 0, True
    if header is None and found == (0, False) and rows.count(rows[0]) > 1:
        found = None  # a header would not come twice
    notes, above = [], 0
    if found is None:
        names = [f"column {i + 1}" for i in range(max(map(_used_width, rows)))]
        if header is None:
            notes.append(f"{name}: line {numbers[0]} is read as data; --header makes it the header")
    else:
        position, is_sure = found
        names, above = rows[position], position + 1
        if position:
            notes.append(f"{name}: skipped {counted(position, 'row')} above the header")
        if position or not (is_sure or header):
            notes.append(
                f"{name}: line {numbers[position]} is read as the header ({listing(names)}); "
                "--no-header makes every row data"
            )
        header_line = numbers[position]
        rows, numbers = rows[above:], numbers[above:]
        _refuse_wide_rows(rows, numbers, len(names), f"the header on line {header_line}", name)
        if not names[-1].strip():  # a separator at the end of each row makes no column
            names = names[: max(map(_used_width, [names, *rows]))]

    _limits.check_shape(name, len(rows), len(names))
    for row in rows:
        if len(row) != len(names):
            row[:] = (row + [""] * len(names))[: len(names)]
    return Sheet(name, names, rows, numbers, notes, found is not None), above


def _used_width(row: list[str]) -> int:
    return next((i for i in range(len(row), 0, -1) if row[i - 1].strip()), 0)


def _refuse_wide_rows(rows: Rows, numbers: list[int], width: int, header: str, name: str) -> None:
    """An unquoted separator shifts the cells after it into the wrong columns."""
    for row, number in zip(rows, numbers, strict=True):
        if len(row) > width and _used_width(row) > width:
            raise ValueError(
                f"{name}, line {number}: {_used_width(row)} cells, but {header} has {width}. "
                "Quote the cell that holds a separator, or pass --no-header or --input-format lines"
            )
