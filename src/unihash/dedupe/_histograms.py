"""Scores counted by hundredths, and whether they thin out at a threshold."""

import math

import numpy as np

from unihash._base.arrays import Floats, Ints

BINS = 100
NEAR = 0.04
MIDDLES = (np.arange(BINS) + 0.5) / BINS

_EMPTY = 1.5  # scores near a threshold, which are too few to tell anything
_FINE, _VALLEY_BINS = 0.025, 4
# How much denser the scores must get above a threshold. The lower it is, the more is asked.
_THRESHOLDS, _RISES = (0.6, 0.7), (2.0, 1.25)
_SURE_DEVIATIONS = 3.0
_HIGH_BIN, _ANY_HIGH, _MANY_HIGH, _FEWEST_TO_JUDGE = 80, 0.05, 1 / 3, 10


def bins_of(scores: Floats) -> Ints:
    return np.minimum(scores * BINS, BINS - 1).astype(np.int64)


def histogram(scores: Floats) -> Ints:
    return np.bincount(bins_of(scores), minlength=BINS)


def bell(offsets: Floats, spread: float) -> Floats:
    return np.exp(-0.5 * (offsets / spread) ** 2)


def near(thresholds: Floats, counts: Ints, spread: float = NEAR) -> Floats:
    """For each threshold, how many of the counted scores lie near it."""
    found: Floats = (bell(thresholds[:, None] - MIDDLES, spread) * counts).sum(axis=1)
    return found


def has_gap(counts: Ints, threshold: float, copies: int = 0) -> bool:
    """Whether the scores are clearly denser somewhere above the threshold than at it.

    Scores that are high by chance only thin out as they rise. Duplicates make a second hump,
    in which some pairs are nearly equal. If it is small enough to be noise, many must be.
    """
    above, high = (counts[start:].sum() + copies for start in (int(threshold * BINS), _HIGH_BIN))
    if above >= _FEWEST_TO_JUDGE and high < _ANY_HIGH * above:
        return False
    if near(np.array([threshold]), counts)[0] < _EMPTY:
        return True
    densities = near(np.arange(threshold, 1 + NEAR, 1 / BINS), counts, _FINE)
    lowest = densities[:_VALLEY_BINS].argmin()
    valley, hump = densities[lowest], densities[lowest:].max()
    deviations = 1 if high >= _MANY_HIGH * above else _SURE_DEVIATIONS
    is_deep = hump >= np.interp(threshold, _THRESHOLDS, _RISES) * valley
    return bool(is_deep and hump - valley > deviations * math.sqrt(hump + valley))
