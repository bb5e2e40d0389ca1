"""Finds the row that names a table's columns, below any title."""

import re
from collections.abc import Sequence

from unihash.cli._reader._sheet import plain_name

_MAX_TITLE_ROWS = 20
_USUAL_NAME = re.compile(
    r"(\w+_)?(id|name)|address|author|city|company|country|date|description|e_?mail|ip|ip_address"
    r"|key|label|phone|street|surname|text|title|url|value|word"
)
# Numbers, dates, telephone numbers, IP addresses, e-mail addresses and URLs.
_DATA = re.compile(r"[-+(]?\d[-\d\s.,:/()]*|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:]*|\S+(@|://)\S+")
_YEAR = re.compile(r"(19|20)\d\d([-/]\d\d){0,2}")
_DIGIT = re.compile(r"\d")

Rows = Sequence[Sequence[str]]


def find_header(rows: Rows, lines: Sequence[int], wanted: Sequence[str]) -> tuple[int, bool] | None:
    """The header's position, and whether there is evidence for it; None if data comes first.

    `wanted` are the columns that the user asked for.
    """
    fullest = max(map(_filled, rows))
    wide = [i for i, row in enumerate(rows[: _MAX_TITLE_ROWS + 1]) if _spans(row, fullest)]
    if not wide:
        return 0, False
    after_blank = [i for i in wide[1:] if lines[i] > lines[i - 1] + 1]
    first = wide[0]
    if first and all(_USUAL_NAME.fullmatch(plain_name(cell)) for cell in rows[0]):
        # A narrow header over wide rows is a fault to report, and no title.
        return (first if _is_header(rows[first:], wanted) else 0), True
    for position in [first, *after_blank]:
        if _is_header(rows[position:], wanted):
            return position, True
    if first == 1 and lines[1] == lines[0] + 1 and _filled(rows[0]) > 1 and len(rows[0]) >= fullest:
        first = 0  # some columns have no name; a title would be one cell
    return None if _holds_data(rows[first]) else (first, False)


def _filled(row: Sequence[str]) -> int:
    return sum(1 for cell in row if cell.strip())


def _spans(row: Sequence[str], width: int) -> bool:
    """Titles fill half the columns at most. pandas leaves just its first column unnamed."""
    filled = _filled(row)
    return 2 * filled > width or (filled == width - 1 and not row[0].strip())


def _holds_data(row: Sequence[str]) -> bool:
    return any(len(cell) < 200 and _DATA.fullmatch(cell.strip()) for cell in row)


def _starts_header(row: Sequence[str]) -> bool:
    """With a capital, a usual name may be a firm's. Not if only words and years follow it."""
    rest = [cell.strip() for cell in row[1:] if _holds_data([cell])]
    return row[0].islower() or all(map(_YEAR.fullmatch, rest))


def _is_header(rows: Rows, wanted: Sequence[str]) -> bool:
    """Whether the first row has names that we know, or a word above a column of numbers."""
    names = [plain_name(cell) for cell in rows[0]]
    if any(plain_name(name) in names for name in wanted if not name.strip().isdigit()):
        return True
    if _USUAL_NAME.fullmatch(names[0]) and len(rows) > 1 and _starts_header(rows[0]):
        return names[0] != plain_name(rows[1][0])  # also over columns such as 2024 and 2025
    if _holds_data(rows[0]):
        return False
    if any(_USUAL_NAME.fullmatch(name) for name in names):
        return True
    if any(re.match(r"\d", name) for name in names):
        return False
    for column, name in enumerate(names):
        below = [row[column] for row in rows[1:] if column < len(row) and row[column].strip()]
        if below and name and not _DIGIT.search(name) and all(_holds_data([c]) for c in below):
            return True
    return False
