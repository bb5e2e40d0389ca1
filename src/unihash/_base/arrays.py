"""Names for common array types, and aligned allocation."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

CACHE_LINE = 64


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """A new array that starts on a cache line."""
    nbytes = math.prod(shape) * np.dtype(dtype).itemsize
    block = np.zeros(nbytes + CACHE_LINE, np.uint8)
    start = -block.ctypes.data % CACHE_LINE
    return np.ndarray(shape, dtype, block, start)
