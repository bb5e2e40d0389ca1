"""Chooses a cosine threshold from the records themselves, without labels.

Pairs that are alike by chance thin out quickly as the cosine rises, and duplicates lie beyond
them. Where that happens depends on the records: lower for long and noisy ones, higher for short
ones and for large files. So the threshold goes where the fewest pairs lie near it, which is also
where a small change in it matters least. A prior holds it near the middle, unless the pairs give
a reason to leave; with a handful of records it decides alone.
"""

import numpy as np

from unihash._base.arrays import Ints
from unihash.dedupe._histograms import BINS, NEAR, bell, near

_CHOICES = np.arange(40, 91) / BINS
# A little over half of the weight in common, give or take.
PRIOR_MEAN, _PRIOR_SPREAD = 0.55, 0.12

LOWEST_SEEN = float(_CHOICES[0] - 2.5 * NEAR)


def quietest_threshold(counts: Ints) -> float:
    """The choice with the least (1 + pairs near it) / prior, for a `histogram` of the pairs."""
    crowding = (1 + near(_CHOICES, counts)) / bell(_CHOICES - PRIOR_MEAN, _PRIOR_SPREAD)
    return float(_CHOICES[np.argmin(crowding)])
