"""Writes an Excel workbook: the input itself without some rows, or a new one."""

import datetime
import io
import itertools
import re
from decimal import Decimal
from typing import IO, Any

from unihash._base.checks import require
from unihash.cli._reader import _limits
from unihash.cli._reader._sheet import cell_text, counted
from unihash.cli._reader._sources import WorkbookSource
from unihash.cli._reader._workbook import open_workbook
from unihash.cli._writer._rows import OutputRows

_MOST_ROWS, _MOST_CHARACTERS, _MOST_DIGITS = 2**20, 2**15 - 1, 15
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CELLS_IN_MEMORY = 6  # openpyxl's cells take that many times what the reader's do
_RELATIVE_CELLS = re.compile(r"\$?[A-Z]{1,3}(\d+)(?::\$?[A-Z]{1,3}\1)?")


def write_workbook(rows: OutputRows, file: IO[bytes]) -> None:
    source = rows.sheet.sources[0] if len(rows.sheet.sources) == 1 else None
    if not isinstance(source, WorkbookSource):
        book = _new_workbook(rows)
    elif len(rows.kept) == len(source.rows) and not rows.added_names:
        file.write(source.data)
        return
    else:
        book = _edited_workbook(rows, source)
    buffer = io.BytesIO()  # since a compressed stream cannot seek
    book.save(buffer)
    file.write(buffer.getbuffer())


def _new_workbook(rows: OutputRows) -> Any:
    _limits.check_limit("a worksheet", len(rows.kept) + rows.shows_header, _MOST_ROWS, "rows")
    _limits.check_size("a workbook", cells=_CELLS_IN_MEMORY * len(rows.kept) * len(rows.header))
    book = require("openpyxl", "excel").Workbook()
    table = itertools.chain([rows.header] * rows.shows_header, rows.values(rows.added))
    for number, values in enumerate(table, 1):
        _put(book.active, number, 1, values)
    return book


def _put(sheet: Any, row: int, first_column: int, values: list[Any]) -> None:
    for column, value in enumerate(values, first_column):
        if value is None or value == "":
            continue
        if not _has_cell_type(value):
            value = cell_text(value)
            if _CONTROLS.search(value) or len(value) > _MOST_CHARACTERS:
                raise ValueError(
                    f"row {row}, column {column} has a control character or over "
                    f"{_MOST_CHARACTERS:,} characters, which a workbook cannot hold: write CSV"
                )
        _set(sheet.cell(row, column), value)


def _has_cell_type(value: Any) -> bool:
    if isinstance(value, int | float | Decimal):
        return bool(abs(value) < 10**_MOST_DIGITS)
    is_time = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
    return is_time and getattr(value, "tzinfo", None) is None


def _set(cell: Any, value: Any) -> None:
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"  # and so no formula


def _edited_workbook(rows: OutputRows, source: WorkbookSource) -> Any:
    _limits.check_size("a workbook", cells=_CELLS_IN_MEMORY * len(source.rows) * rows.width)
    book = open_workbook(source.data, rich_text=True)
    sheet = book[source.title]
    if not rows.added_names:
        gone = sorted(set(source.rows) - {source.rows[i] for i in rows.kept})
        if fixed := _fix_formulas(book, source):
            rows.notes.append(
                f"{counted(fixed, 'formula')} that referred to other rows of {source.title!r} "
                "had to be replaced by the saved values"
            )
        _delete_rows(sheet, gone)
        return book
    column = sheet.max_column + 1
    if source.header_row:
        _put(sheet, source.header_row, column, rows.new_names)
    for i in rows.positions():
        _put(sheet, source.rows[i], column, rows.added(i))
    return book


def _fix_formulas(book: Any, source: WorkbookSource) -> int:
    """Replaces by its value each formula that moving the rows would change. Returns their count."""
    tokenizer = require("openpyxl.formula", "excel").Tokenizer
    saved, count = None, 0
    for sheet in book.worksheets:
        for cell in itertools.chain.from_iterable(sheet.iter_rows()):
            if cell.data_type != "f":
                continue
            formula = str(getattr(cell.value, "text", cell.value))
            ranges = [token.value for token in tokenizer(formula).items if token.subtype == "RANGE"]
            own_row = cell.row if sheet.title == source.title else None
            if any(_would_change(each, own_row, source) for each in ranges):
                saved = saved or open_workbook(source.data, data_only=True)
                if (value := saved[sheet.title][cell.coordinate].value) is None:
                    raise ValueError(
                        f"the formula in {sheet.title}!{cell.coordinate} refers to rows that would "
                        "move, and has no saved value: save the workbook in a spreadsheet first"
                    )
                _set(cell, value)
                count += 1
    return count


def _would_change(reference: str, own_row: int | None, source: WorkbookSource) -> bool:
    """`own_row` is that of the formula, if it stands on the sheet whose rows move."""
    title, _, cells = reference.rpartition("!")
    numbers = [int(number) for number in re.findall(r"\d+", cells)]
    is_fixed = cells.count("$") >= 2 * len(numbers) or own_row is None or own_row < source.rows[0]
    is_here = title.strip("'").replace("''", "'") == source.title if title else own_row is not None
    if not is_here or max(numbers, default=0) < source.rows[0]:
        return not is_fixed
    return not (_RELATIVE_CELLS.fullmatch(cells) and numbers[0] == own_row)


def _delete_rows(sheet: Any, gone: list[int]) -> None:
    """Moves each stretch of kept rows up once, with its styles, links and formulas."""
    last, width = sheet.max_row, sheet.max_column
    cell_range = require("openpyxl.worksheet.cell_range", "excel").CellRange
    for merged in list(sheet.merged_cells.ranges):
        if merged.max_row >= gone[0]:
            sheet.unmerge_cells(merged.coord)
    for shift, (above, below) in enumerate(itertools.pairwise([*gone, last + 1]), 1):
        if above + 1 < below:
            stretch = cell_range(min_col=1, min_row=above + 1, max_col=width, max_row=below - 1)
            sheet.move_range(stretch, rows=-shift, translate=True)
        for row in range(above + 1, below):
            old, new = sheet.row_dimensions[row], sheet.row_dimensions[row - shift]
            new.height, new.hidden = old.height, old.hidden
    sheet.delete_rows(last - len(gone) + 1, len(gone))
    for cell in itertools.chain.from_iterable(sheet.iter_rows(min_row=gone[0])):
        if cell.hyperlink:
            cell.hyperlink.ref = cell.coordinate
