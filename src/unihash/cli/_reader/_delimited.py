"""CSV and TSV, in the dialects that spreadsheets and people write."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

import attrs

from unihash.cli._reader import _limits
from unihash.cli._reader._header import find_header
from unihash.cli._reader._options import ReadOptions
from unihash.cli._reader._sheet import Sheet, counted
from unihash.cli._reader._sources import TextLayout, Verbatim
from unihash.cli._reader._table import SAMPLE_ROWS, Rows, tabulate

_SEPARATORS = "\t;,|"
_SAMPLE_CHARACTERS = 2**20
_BARE_QUOTE = re.compile(r'(?:^|\t) *[^" \t][^"\t]*"')


def looks_like_table(lines: list[str], wanted: Sequence[str]) -> bool:
    """Whether these lines surely have columns. Commas alone prove nothing: addresses have them."""
    if lines and _declared_separator(lines[0]):
        return True
    lines = _opening(lines)
    rows, numbers = _sample(lines, _find_separator(lines, ","), skipinitialspace=True)
    found = find_header(rows, numbers, wanted) if rows else None
    if found is None or not found[1]:
        return False
    widths = [len(row) for row in rows[found[0] :]]
    return max(widths) == widths[0] > 1 and widths.count(widths[0]) > max(1, len(widths) // 2)


def has_separator(lines: list[str]) -> bool:
    rows, _ = _sample(lines, _find_separator(lines, ","))
    return 2 * sum(len(row) > 1 for row in rows) > len(rows)


def read_delimited(
    lines: list[str], original: list[str], name: str, usual: str, options: ReadOptions
) -> Sheet:
    """The table in `lines`, which are the `original` ones but for some that were blanked.

    `usual` is the separator to take unless another fits better.
    """
    if lines and (separator := _declared_separator(lines[0])):
        lines = ["\n", *lines[1:]]
    else:
        separator = _choose_separator(lines, usual, options.columns)
    lines, comments = _without_opening_comments(lines, separator)
    dialect, rows, spans = _parse(lines, name, separator, options)
    if max(map(len, rows), default=0) > 1:
        kept = [i for i, row in enumerate(rows) if len(row) > 1 or lines[spans[i][0]][0] != "#"]
        comments += len(rows) - len(kept)
        rows, spans = [rows[i] for i in kept], [spans[i] for i in kept]
    sheet, above = tabulate(rows, [start + 1 for start, _ in spans], name, options)
    if comments:
        sheet.notes.append(f"{name}: skipped {counted(comments, 'comment')}")
    spans = spans[above - sheet.has_header :]
    source = Verbatim.of_spans(TextLayout.DELIMITED, original, spans, sheet.has_header)
    return attrs.evolve(sheet, delimiter=separator, sources=[attrs.evolve(source, dialect=dialect)])


def _without_opening_comments(lines: list[str], separator: str) -> tuple[list[str], int]:
    """Blanks the lines at the top that start with #, unless they are as wide as the table."""
    count = next((i for i, line in enumerate(lines) if line[0] != "#" and line.strip()), 0)
    rows, _ = _sample(lines[count:], separator) if count else ([], [])
    if not rows or len(rows[0]) == 1:
        return lines, 0
    lines, comments = list(lines), 0
    for i, line in enumerate(lines[:count]):
        is_as_wide = line.count(separator) + 1 == len(rows[0])
        # "# id,name" may be the header, but not if one follows.
        is_row = is_as_wide and (line[1] != " " or (i == count - 1 and _is_data(rows)))
        if line.strip() and not is_row:
            lines[i], comments = "\n", comments + 1
    return lines, comments


def _opening(lines: list[str]) -> list[str]:
    """The first lines, without comments."""
    return [line for line in lines[:10_000] if line[:2] != "# "]


def _is_data(rows: Rows) -> bool:
    return find_header(rows, range(len(rows)), ()) != (0, True)


def _choose_separator(lines: list[str], usual: str, wanted: Sequence[str]) -> str:
    """One word above cells that hold another separator is the header of a single column."""
    separator = _find_separator(_opening(lines), usual)
    rows, numbers = _sample(lines, separator)
    if separator == usual or not rows or not re.fullmatch(r"\w+", separator.join(rows[0])):
        return separator
    position, is_sure = find_header(rows, numbers, wanted) or (0, False)
    is_one_column = all(len(row) == 1 for row in _sample(lines, usual)[0])
    return usual if is_one_column and not (position and is_sure) else separator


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
        for row in islice(reader, 10 * SAMPLE_ROWS):
            if len(row) > _limits.MAX_COLUMNS:  # enough to tell the separator, and then refused
                return [*rows, row[: _limits.MAX_COLUMNS + 1]], [*numbers, start]
            if any(map(str.strip, row)):
                rows.append(row)
                numbers.append(start)
            start, size = reader.line_num + 1, size + sum(map(len, row)) + len(row)
            if len(rows) == SAMPLE_ROWS or (size > _SAMPLE_CHARACTERS and len(rows) > 2):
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


def _parse(
    lines: list[str], name: str, separator: str, options: ReadOptions
) -> tuple[dict[str, Any], Rows, list[tuple[int, int]]]:
    """The dialect, the rows, and the lines from which and up to which each row goes."""
    counts = [line.count(separator) for line in lines if not line.isspace()]
    _limits.check_size(name, rows=len(lines), cells=sum(counts) + len(counts))
    dialect: dict[str, Any] = {"delimiter": separator}
    dialect |= {"skipinitialspace": _has_spaces_after(separator, lines)}
    # Spreadsheets quote their TSV, and most other programs mean a quote as it stands.
    try:
        rows, spans = _read_rows(lines, name, options, dialect)
        is_grid = separator == "\t" and len(set(counts)) == 1 and counts[0] > 0
        is_cut = any(stop > start + 1 for start, stop in spans)
        if not (is_grid and (is_cut or any(_BARE_QUOTE.search(x) for x in lines if '"' in x))):
            return dialect, rows, spans
    except ValueError:
        if separator != "\t":
            raise
    dialect |= {"quoting": csv.QUOTE_NONE, "quotechar": None}
    return dialect, *_read_rows(lines, name, options, dialect)


def _read_rows(
    lines: list[str], name: str, options: ReadOptions, dialect: dict[str, Any]
) -> tuple[Rows, list[tuple[int, int]]]:
    rows, spans, start = [], [], 1
    reader = csv.reader(options.reported(name, lines, len(lines)), strict=True, **dialect)
    try:
        for row in reader:
            _limits.check_limit(name, len(row), _limits.MAX_COLUMNS, "columns")
            if any(map(str.strip, row)):
                rows.append(row)
                spans.append((start - 1, reader.line_num))
            start = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            fault = f"a cell is over the limit of {_limits.MAX_LINE:,} characters"
        elif "end of data" in str(error):
            fault = "a quote opens and never closes"
        else:
            fault = 'text follows a closing quote; inside quotes, write a quote as ""'
        raise ValueError(f"{name}, line {start}: {fault}") from None
    return rows, spans
