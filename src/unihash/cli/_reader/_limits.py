"""How much the reader takes. It holds all of its input in memory."""

import functools

from unihash._base import limits

MAX_LINE = 2**24  # characters, in a line and in a cell
MAX_COLUMNS = 10_000
# A compressed file may unpack to this size, or to this many times its own, whichever is more.
UNPACKED_ALLOWANCE = 2**27
UNPACKED_RATIO = 100

# What reading, comparing and writing take together.
_PER_BYTE, _PER_ROW, _PER_CELL = 8, 300, 72

# The size is checked for each chunk and file, and finding the limit reads several files itself.
memory_limit = functools.cache(limits.memory_limit)


def check_limit(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"{name} is over the limit of {limit:,} {what}")


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuses a table that is too large, before its short rows are filled up."""
    check_limit(name, columns, MAX_COLUMNS, "columns")
    check_size(name, rows=rows, cells=rows * columns)


def check_size(name: str, *, nbytes: int = 0, rows: int = 0, cells: int = 0) -> None:
    needed = nbytes * _PER_BYTE + rows * _PER_ROW + cells * _PER_CELL
    if needed > (limit := memory_limit()):
        raise MemoryError(
            f"{name} would need over {needed / 2**30:,.1f} GiB, and this machine or container has "
            f"{limit / 2**30:,.1f} GiB. Use a smaller input, or find duplicates on Dask with "
            "unihash.dedupe.find_duplicates_dask"
        )


def check_unpacked(name: str, unpacked: int, packed: int) -> None:
    limit = max(UNPACKED_ALLOWANCE, UNPACKED_RATIO * packed)
    check_limit(name, unpacked, limit, "unpacked bytes for a compressed file of its size")
    check_size(name, nbytes=unpacked)
