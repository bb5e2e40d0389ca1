"""How much the reader takes. It holds all of its input in memory."""

from unihash._base.limits import check_memory

MAX_BYTES = 2**30
MAX_LINE = 2**24  # characters, in a line and in a cell
MAX_LINES = 20_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 100_000_000
# A gzip file may unpack to this size, or to this many times its own, whichever is more.
GZIP_ALLOWANCE = 2**27
GZIP_RATIO = 100

_BYTES_PER_ROW = 200
_BYTES_PER_CELL = 64


def check_limit(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"{name} is over the limit of {limit:,} {what}")


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuses a table that is too large, before its short rows are filled up."""
    check_limit(name, columns, MAX_COLUMNS, "columns")
    check_size(name, rows, rows * columns)


def check_size(name: str, rows: int, cells: int) -> None:
    check_limit(name, rows, MAX_LINES, "lines")
    check_limit(name, cells, MAX_CELLS, "cells")
    check_memory(name, rows * _BYTES_PER_ROW + cells * _BYTES_PER_CELL)
