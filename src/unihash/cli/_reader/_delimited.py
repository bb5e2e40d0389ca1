"""CSV and TSV, in the dialects that spreadsheets and people write."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

from unihash.cli._reader import _limits
from unihash.cli._reader._header import find_header
from unihash.cli._reader._sheet import Sheet, counted, listing

_SEPARATORS = "\t;,|"
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 2**20

Rows = list[list[str]]


def looks_like_table(lines: list[str], wanted: Sequence[str]) -> bool:
    """Whether these lines surely have columns. Commas alone prove nothing: addresses have them."""
    if lines and _declared_separator(lines[0]):
        return True
    rows, numbers = _sample(lines, _find_separator(lines, ","), skipinitialspace=True)
    found = find_header(rows, numbers, wanted) if rows else None
    if found is None or not found[1]:
        return False
    widths = [len(row) for row in rows[found[0] :]]
    return max(widths) == widths[0] > 1 and widths.count(widths[0]) > max(1, len(widths) // 2)


def read_delimited(
    lines: list[str], name: str, usual: str, header: bool | None, wanted: Sequence[str]
) -> Sheet:
    """The table in `lines`. `usual` is the separator to take unless another fits better."""
    if lines and (separator := _declared_separator(lines[0])):
        lines = ["\n", *lines[1:]]
    else:
        separator = _find_separator(lines, usual)
    rows, numbers = _parse(lines, name, separator)
    if not rows:
        return Sheet(name, [], [], [])

    found = find_header(rows[:_SAMPLE_ROWS], numbers, wanted) if header is not False else None
    if header and found is None:
        found = 0, True
    notes = []
    if found is None:
        names = [f"column {i + 1}" for i in range(max(map(_used_width, rows)))]
        if header is None:
            notes.append(f"{name}: line {numbers[0]} is read as data; --header makes it the header")
    else:
        position, is_sure = found
        names = rows[position]
        if position:
            notes.append(f"{name}: skipped {counted(position, 'row')} above the header")
        if position or not (is_sure or header):
            notes.append(
                f"{name}: line {numbers[position]} is read as the header ({listing(names)}); "
                "--no-header makes every row data"
            )
        header_line = numbers[position]
        rows, numbers = rows[position + 1 :], numbers[position + 1 :]
        _refuse_wide_rows(rows, numbers, len(names), f"the header on line {header_line}", name)
        if not names[-1].strip():  # a separator at the end of each row makes no column
            names = names[: max(map(_used_width, [names, *rows]))]

    _limits.check_shape(name, len(rows), len(names))
    for row in rows:
        if len(row) != len(names):
            row[:] = (row + [""] * len(names))[: len(names)]
    return Sheet(name, names, rows, numbers, notes, found is not None, separator)


def _declared_separator(line: str) -> str:
    """Excel's first line "sep=;"."""
    match = re.fullmatch(r'"?sep=([^\w\r\n" ])"?\s*', line)
    return match[1] if match else ""


def _find_separator(lines: list[str], usual: str) -> str:
    """The separator that splits most rows, and most evenly."""

    def fit(separator: str) -> tuple[float, bool]:
        rows, _ = _sample(lines, separator, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if 2 * widths.total() <= len(rows) - (separator == usual):
            return 0.0, separator == usual
        even = max(widths.values(), default=0)
        return (widths.total() + even / 2) / max(len(rows), 1), separator == usual

    return max(_SEPARATORS, key=fit)


def _sample(lines: list[str], separator: str, **dialect: Any) -> tuple[Rows, list[int]]:
    """The first rows that are not blank, read leniently, and the lines on which they start."""
    rows: Rows = []
    numbers: list[int] = []
    csv.field_size_limit(_limits.MAX_LINE)
    reader = csv.reader(lines, delimiter=separator, **dialect)
    start, size = 1, 0
    try:
        for row in islice(reader, 10 * _SAMPLE_ROWS):
            if len(row) > _limits.MAX_COLUMNS:  # enough to tell the separator, and then refused
                return [*rows, row[: _limits.MAX_COLUMNS + 1]], [*numbers, start]
            if any(map(str.strip, row)):
                rows.append(row)
                numbers.append(start)
            start, size = reader.line_num + 1, size + sum(map(len, row)) + len(row)
            if len(rows) == _SAMPLE_ROWS or (size > _SAMPLE_CHARACTERS and len(rows) > 2):
                break
    except csv.Error:
        pass  # the full reading says where
    return rows, numbers


def _has_spaces_after(separator: str, lines: list[str]) -> bool:
    """Whether spaces after a separator are the file's style, and no part of its cells."""
    rows, numbers = _sample(lines, separator)
    if any(
        cell.startswith(' "') and separator + cell in lines[number - 1]
        for row, number in zip(rows, numbers, strict=True)
        for cell in row[1:]
    ):
        return True
    cells = [cell for row in rows[1:] or rows for cell in row[1:] if cell.strip()]
    return sum(cell.startswith(" ") for cell in cells) > 0.75 * len(cells)


def _parse(lines: list[str], name: str, separator: str) -> tuple[Rows, list[int]]:
    cells = sum(line.count(separator) + 1 for line in lines)
    _limits.check_size(name, len(lines), cells)
    dialect = {"delimiter": separator, "skipinitialspace": _has_spaces_after(separator, lines)}
    try:
        return _read_rows(lines, name, **dialect)
    except ValueError:
        if separator != "\t":
            raise
        # Spreadsheets quote their TSV, and most other programs mean a quote as it stands.
        return _read_rows(lines, name, quoting=csv.QUOTE_NONE, **dialect)


def _read_rows(lines: list[str], name: str, **dialect: Any) -> tuple[Rows, list[int]]:
    rows, numbers, start = [], [], 1
    reader = csv.reader(lines, strict=True, **dialect)
    try:
        for row in reader:
            _limits.check_limit(name, len(row), _limits.MAX_COLUMNS, "columns")
            if any(map(str.strip, row)):
                rows.append(row)
                numbers.append(start)
            start = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            fault = f"a cell is over the limit of {_limits.MAX_LINE:,} characters"
        elif "end of data" in str(error):
            fault = "a quote opens and never closes"
        else:
            fault = 'text follows a closing quote; inside quotes, write a quote as ""'
        raise ValueError(f"{name}, line {start}: {fault}") from None
    return rows, numbers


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
