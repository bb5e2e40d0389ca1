"""Chooses a threshold from the records themselves, without labels.

It goes where the least is in doubt: where few decisions lie near it, and few rivals above it. A
prior holds it near the middle, and with a handful of records decides alone.
"""

import numpy as np

from unihash._base.arrays import Floats, Ints
from unihash.dedupe._fields.graph import Graph
from unihash.dedupe._histograms import BINS, MIDDLES, NEAR, bell, near

CHOICES = np.arange(20, 91) / BINS
_PRIOR_MEAN, _PRIOR_SPREAD = 0.45, 0.17
_FOR_A_HANDFUL, _HANDFUL = 0.19, 10  # among so few, common text cannot be told from rare


def prior_mean(records: int) -> float:
    return round(_PRIOR_MEAN + _FOR_A_HANDFUL * _HANDFUL / (_HANDFUL + records), 2)


def least_doubted(decisions: Ints, rivals: Floats, graph: Graph, highest: float = 1) -> float:
    """`rivals` is a histogram, or one for each choice."""
    offsets = np.maximum(CHOICES[:, None] - MIDDLES, 0)
    doubts = 1 + near(CHOICES, decisions) + (bell(offsets, NEAR) * rivals).sum(axis=1)
    doubts[:-1][CHOICES[:-1] < graph.floor + 2 * NEAR] = np.inf  # as nothing lower was seen
    doubts[1:][CHOICES[1:] > max(highest, graph.floor + 3 * NEAR)] = np.inf
    prior = bell(CHOICES - prior_mean(len(graph.best)), _PRIOR_SPREAD)
    return float(CHOICES[np.argmin(doubts / prior)])
