"""Rows of different lengths, as in CSR: offsets that start at 0, and two flat arrays."""

from collections.abc import Sequence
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
