"""Rows of different lengths, as in CSR: offsets that start at 0, and two flat arrays."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints

Ragged: TypeAlias = tuple[Ints, NDArray[Any], NDArray[Any]]


def concatenate_ragged(parts: Sequence[Ragged]) -> Ragged:
    """The rows of all the parts, in order. A single part is not copied."""
    if len(parts) == 1:
        return parts[0]
    offsets, keys, values = zip(*parts, strict=True)
    lengths = np.concatenate([[0], *map(np.diff, offsets)])
    return np.cumsum(lengths), np.concatenate(keys), np.concatenate(values)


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
