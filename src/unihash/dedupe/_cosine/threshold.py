"""Chooses a cosine threshold from the records themselves, without labels.

Pairs that are alike by chance thin out quickly as the cosine rises, and duplicates lie beyond
them. Where that happens depends on the records: lower for long and noisy ones, higher for short
ones and for large files. So the threshold goes where the fewest pairs lie near it, which is also
where a small change in it matters least. A prior holds it near the middle, unless the pairs give
a reason to leave; with a handful of records it decides alone.
"""

import numpy as np

from unihash._base.arrays import Floats, Ints

_BINS = 100
_CHOICES = np.arange(40, 91) / _BINS
# A little over half of the weight in common, give or take.
PRIOR_MEAN, _PRIOR_SPREAD = 0.55, 0.12
_NEAR = 0.04

LOWEST_SEEN = float(_CHOICES[0] - 2.5 * _NEAR)


def histogram(cosines: Floats) -> Ints:
    """The counts of `cosines` by hundredths."""
    return np.bincount(np.minimum(cosines * _BINS, _BINS - 1).astype(np.int64), minlength=_BINS)


def quietest_threshold(counts: Ints) -> float:
    """The choice with the least (1 + pairs near it) / prior, for a `histogram` of the pairs."""
    middles = (np.arange(_BINS) + 0.5) / _BINS
    near = (_bell(_CHOICES[:, None] - middles, _NEAR) * counts).sum(axis=1)
    return float(_CHOICES[np.argmin((1 + near) / _bell(_CHOICES - PRIOR_MEAN, _PRIOR_SPREAD))])


def _bell(offsets: Floats, spread: float) -> Floats:
    return np.exp(-0.5 * (offsets / spread) ** 2)
