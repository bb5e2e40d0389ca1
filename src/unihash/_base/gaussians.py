"""Seeded Gaussians that are the same, bit for bit, on every platform and in every release."""

import numpy as np
from numpy.typing import NDArray

from unihash._base.seeds import SeedStream

_LN2 = 0.6931471805599453
_MOST_POINTS = 2**13  # at a time, so that the temporaries stay in the cache


def gaussians(seed: int, purpose: str, count: int) -> NDArray[np.float64]:
    """`count` standard normal numbers, by the polar method. A longer draw begins with the same."""
    stream = SeedStream(seed, purpose)
    numbers = np.empty(count)
    done = 0
    while done < count:
        words = stream.words(2 * min(_MOST_POINTS, count - done + 8))
        coordinates = (words.view(np.int64) >> 11) * 2.0**-52
        x, y = coordinates[::2], coordinates[1::2]
        squares = x * x + y * y
        inside = np.flatnonzero((squares > 0) & (squares < 1))
        squares = squares[inside]
        scales = np.sqrt(-2 * _log(squares) / squares)
        drawn = np.column_stack([x[inside] * scales, y[inside] * scales]).ravel()[: count - done]
        numbers[done : done + len(drawn)] = drawn
        done += len(drawn)
    return numbers


def _log(x: NDArray[np.float64]) -> NDArray[np.float64]:
    """The logarithm from operations that IEEE 754 defines exactly, as np.log is not."""
    fraction, exponent = np.frexp(x)
    low = fraction < 0.7
    fraction = fraction * (1 + low)
    # log f = 2 atanh(t), and |t| < 0.18, so eleven terms of its series reach the last bit.
    t = (fraction - 1) / (fraction + 1)
    square, series = t * t, np.zeros_like(t)
    for odd in range(21, 0, -2):
        series *= square
        series += 1 / odd
    logarithm: NDArray[np.float64] = 2 * t * series + (exponent - low) * _LN2
    return logarithm
