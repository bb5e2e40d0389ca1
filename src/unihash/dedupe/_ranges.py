"""Index arithmetic for working through ragged arrays a block at a time."""

from collections.abc import Iterator

import numpy as np

from unihash._base.arrays import Ints


def blocks(totals: Ints, size: int) -> Iterator[tuple[int, int]]:
    """Cuts items with these running `totals` into ranges of about `size`, and of one at least."""
    start = 0
    while start < len(totals):
        stop = min(int(np.searchsorted(totals, totals[start] + size)), len(totals))
        yield start, stop
        start = stop


def ranges(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """All the numbers of these ranges, end to end: (the range that each is in, the number)."""
    which = np.repeat(np.arange(len(sizes)), sizes)
    return which, np.arange(len(which)) + (starts + sizes - np.cumsum(sizes))[which]
