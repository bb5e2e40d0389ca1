"""Counts of collisions, and what may be concluded from them in spite of noise."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

FALSE_ALARM = 1e-6

_FEW_PAIRS = 40
_BINS = 10
# The shares of its wealth that a bettor against the bound stakes on each draw.
_STAKES = np.array([1.0, 0.5, 0.1])


def pair_count(keys: int) -> int:
    return keys * (keys - 1) // 2


def bucket_sizes(homes: NDArray[np.uint64], buckets: int) -> NDArray[np.intp]:
    """The keys in each bucket. Empty ones may be left out."""
    if buckets <= 8 * len(homes):
        return np.bincount(homes.view(np.int64))
    return np.unique(homes, return_counts=True)[1]


def count_collisions(homes: NDArray[np.uint64], buckets: int) -> tuple[int, int]:
    """The pairs of keys that share a bucket, and the keys in the fullest bucket."""
    sizes = bucket_sizes(homes, buckets)
    return (int(sizes @ sizes) - len(homes)) // 2, int(sizes.max())


def size_bins(keys: int, buckets: int) -> list[int]:
    """The least bucket size in each bin of a histogram around the mean. Both ends are open."""
    mean = keys / buckets
    margin = 4 * math.sqrt(mean)
    first, width = max(0, int(mean - margin)), max(1, math.ceil(2 * margin / _BINS))
    return [first + width * i for i in range(_BINS)]


def size_histogram(homes: NDArray[np.uint64], buckets: int) -> tuple[int, ...]:
    """The buckets in each of `size_bins`."""
    bins = np.searchsorted(
        size_bins(len(homes), buckets)[1:], bucket_sizes(homes, buckets), "right"
    )
    counts = np.bincount(bins, minlength=_BINS).tolist()
    return buckets - sum(counts[1:]), *counts[1:]


def random_histogram(keys: int, buckets: int) -> list[float]:
    """What `size_histogram` is on average for a random function: a bucket's size is binomial."""
    if buckets == 1:
        return list(size_histogram(np.zeros(keys, np.uint64), 1))
    edges = size_bins(keys, buckets)[1:]
    sizes = np.arange(min(keys, edges[-1] - 1))
    steps = np.log((keys - sizes) / (sizes + 1)) - math.log(buckets - 1)
    chances = np.exp(keys * math.log1p(-1 / buckets) + np.append(0, steps.cumsum()))
    shares = np.bincount(np.searchsorted(edges, range(len(chances)), "right"), chances, _BINS)
    shares[-1] = max(0, 1 - shares.sum())
    return [buckets * share for share in shares.tolist()]


def chi_square(pairs: float, keys: int, buckets: int) -> float:
    """Pearson's statistic against equal buckets, which the colliding pairs determine."""
    return (2 * pairs + keys) * buckets / keys - keys


@lru_cache(maxsize=64)
def pairs_by_chance(keys: int, buckets: int) -> float:
    """A count of colliding pairs that a truly random function exceeds at most at FALSE_ALARM.

    Where few are expected, it is exact. Elsewhere the count is close to Poisson in a sparse table
    and to chi-square in a crowded one, and this adds the tails of both, by Bernstein's and by
    Laurent and Massart's inequality.
    """
    expected, level = pair_count(keys) / buckets, -math.log(FALSE_ALARM)
    estimate = expected + math.sqrt(2 * level * expected) + level * (2 / 3 + keys / buckets)
    if expected > _FEW_PAIRS:
        return estimate
    most = min(pair_count(keys), int(1.5 * estimate))
    return min(most, int((1 - chances_of_pairs(keys, buckets, most).cumsum() > FALSE_ALARM).sum()))


def chances_of_pairs(keys: int, buckets: int, most: int) -> NDArray[np.float64]:
    """The chance that a random function makes exactly 0, 1, ..., `most` pairs collide.

    Say that j keys share b buckets, two or more to each, and the rest lie alone. Then `ways[j, p]`
    times keys! / (keys - j)! counts the groupings with p pairs, and each has the chance that its
    keys - j + b groups get different buckets.
    """
    shared = np.arange(min(keys, 2 * most) + 1)
    choosing = np.append(0, np.log((keys - shared[:-1]) / float(buckets)).cumsum())
    apart = np.full(keys + 1, -np.inf)
    fitting = min(keys, buckets)
    apart[: fitting + 1] = np.append(0, np.log1p(-np.arange(fitting) / float(buckets)).cumsum())
    ways, chances = np.zeros((len(shared), most + 1)), np.zeros(most + 1)
    ways[0, 0] = 1
    for groups in range(len(shared) // 2 + 1):
        possible = shared[2 * groups :]
        logs = choosing[possible] + groups * math.log(buckets) + apart[keys - possible + groups]
        chances += np.exp(logs) @ ways[possible]
        before, ways = ways, np.zeros_like(ways)
        for size in itertools.takewhile(lambda size: pair_count(size) <= most, shared[2:].tolist()):
            pairs, orders = pair_count(size), math.factorial(size) * (groups + 1)
            ways[size:, pairs:] += before[:-size, :-pairs] / orders
    return chances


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
