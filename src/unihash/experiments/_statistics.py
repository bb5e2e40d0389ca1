"""Counts of collisions, and what may be concluded from them in spite of noise."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

FALSE_ALARM = 1e-6

# The shares of its wealth that a bettor against the bound stakes on each draw.
_STAKES = np.array([1.0, 0.5, 0.1])


def pair_count(keys: int) -> int:
    return keys * (keys - 1) // 2


def count_collisions(homes: NDArray[np.uint64], buckets: int) -> tuple[int, int]:
    """The pairs of keys that share a bucket, and the keys in the fullest bucket."""
    if buckets <= 8 * len(homes):
        sizes = np.bincount(homes.view(np.int64))
    else:
        sizes = np.unique(homes, return_counts=True)[1]
    return (int(sizes @ sizes) - len(homes)) // 2, int(sizes.max())


def chi_square(pairs: float, keys: int, buckets: int) -> float:
    """Pearson's statistic against equal buckets, which the colliding pairs determine."""
    return (2 * pairs + keys) * buckets / keys - keys


def pairs_by_chance(keys: int, buckets: int) -> float:
    """A count of colliding pairs that a truly random function all but never exceeds.

    The count is close to Poisson in a sparse table and to chi-square in a crowded one. This adds
    the tail of both, by Bernstein's and by Laurent and Massart's inequality, at FALSE_ALARM.
    """
    expected, level = pair_count(keys) / buckets, -math.log(FALSE_ALARM)
    return expected + math.sqrt(2 * level * expected) + level * (2 / 3 + keys / buckets)


def bound_p_value(rates: Sequence[float], bound: float) -> float:
    """At most the chance of draws as bad as these, if their expected rate is within `bound`.

    A bound says nothing of the variance, and a linear family has rare draws hundreds of times
    above it, so no t-test applies. This is a test by betting: if the bound holds, each factor
    1 - stake + stake * rate / bound has a mean of at most 1, and so has their product over
    independent draws. By Markov's inequality it reaches 1/p with a chance of at most p.
    """
    if bound <= 0:
        return 0.0 if any(rates) else 1.0
    with np.errstate(divide="ignore"):
        factors = np.log(1 + _STAKES[:, None] * (np.asarray(rates) / bound - 1))
    wealth = np.logaddexp.reduce(factors.sum(axis=1)) - math.log(len(_STAKES))
    return math.exp(-max(0.0, wealth))


def wilson_interval(hits: int, trials: int) -> tuple[float, float]:
    """A 95% confidence interval for a share, which is sound near 0 and 1 too."""
    z = 1.96
    centre = hits + z**2 / 2
    margin = z * math.sqrt(hits * (trials - hits) / trials + z**2 / 4)
    return max(0.0, (centre - margin) / (trials + z**2)), min(
        1.0, (centre + margin) / (trials + z**2)
    )
