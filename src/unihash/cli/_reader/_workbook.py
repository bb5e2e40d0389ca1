"""One worksheet of an Excel workbook, through openpyxl."""

import io
import warnings
import zipfile
from typing import Any

import attrs

from unihash._base.checks import require, show
from unihash.cli._reader import _limits
from unihash.cli._reader._options import ReadOptions
from unihash.cli._reader._sheet import Sheet, cell_text, listing
from unihash.cli._reader._sources import WorkbookSource
from unihash.cli._reader._table import tabulate


def open_workbook(data: bytes, **options: bool) -> Any:
    openpyxl = require("openpyxl", "excel")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions that it does not know
        return openpyxl.load_workbook(io.BytesIO(data), **options)


def read_workbook(data: bytes, name: str, options: ReadOptions) -> Sheet:
    """A formula is read as the value that was saved with it, or else as its own text."""
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        _limits.check_unpacked(name, unpacked, len(data))
        books = [open_workbook(data, read_only=True, data_only=flag) for flag in (True, False)]
        titles = [sheet.title for sheet in books[0].worksheets]
        title, typed, numbers = _first_table(books, titles, name, options)
    except (ImportError, MemoryError, _Refusal):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part leads to
        raise ValueError(f"{name} cannot be read as an Excel workbook: {error}") from None
    width = max(map(len, typed), default=0)
    _limits.check_shape(name, len(typed), width)
    rows = [list(map(cell_text, row)) + [""] * (width - len(row)) for row in typed]
    sheet, above = tabulate(rows, numbers, name, options)
    if len(titles) > 1 and options.sheet is None:
        sheet.notes.append(
            f"{name}: read the sheet {show(title)} of {listing(titles)}; use --sheet for another"
        )
    source = WorkbookSource(data, title, numbers[above - 1] if above else 0, numbers[above:])
    width = len(sheet.header)
    return attrs.evolve(
        sheet,
        sources=[source],
        values=lambda: ([*row, *[None] * width][:width] for row in typed[above:]),
    )


class _Refusal(ValueError):
    """One of our own, which needs no further words."""


def _first_table(
    books: list[Any], titles: list[str], name: str, options: ReadOptions
) -> tuple[str, list[list[Any]], list[int]]:
    if options.sheet is None:
        choices = [title for title in titles if books[0][title].sheet_state == "visible"] or titles
    elif not (choices := [each for each in titles if each.casefold() == options.sheet.casefold()]):
        raise _Refusal(f"{name} has no sheet {show(options.sheet)}, only {listing(titles)}")
    best: tuple[str, list[list[Any]], list[int]] = (choices[0], [], [])
    for title in choices:
        rows, numbers, cells = [], [], 0
        sheets = [book[title] for book in books]
        total = sheets[0].max_row or 0
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs save wrong ones
        both = zip(*(sheet.iter_rows(values_only=True) for sheet in sheets), strict=True)
        for number, (saved, written) in enumerate(options.reported(name, both, total), 1):
            row = [b if a is None else a for a, b in zip(saved, written, strict=True)]
            while row and not cell_text(row[-1]).strip():
                row.pop()
            if row:
                rows.append(row)
                numbers.append(number)
                if (cells := cells + len(row)) > 2**16 and number % 2**10 == 0:
                    _limits.check_size(name, rows=len(rows), cells=cells)
        best = (title, rows, numbers) if len(rows) > len(best[1]) else best
        if len(rows) > 2 and max(map(len, rows)) > 1:  # or it may be a cover, or a page of notes
            break
    return best
