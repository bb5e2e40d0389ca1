"""Matches between two collections, where a record's second best counts against its best."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash.dedupe._fields.graph import Graph
from unihash.dedupe._fields.threshold import least_doubted
from unihash.dedupe._histograms import BINS, has_gap, histogram
from unihash.dedupe._links import ScoredPairs, concatenate

_ROUNDING = 1e-5  # a pair may be summed in either record's order
_ALL_BUT_EQUAL = 0.99
_SURE = 0.9  # from here on, a pair counts even if one of its records has a better one
_FEWEST_STRONG, _MOST_SECOND_PARTNERS = 10, 0.2
_LEAD_BONUS = 0.3  # of the way to 1, for a pair without any rival
# A lead is unclear if it is less than this share of the spread among the next few neighbours.
_UNCLEAR, _NEXT_FEW = 0.7, 6
_UNCLEAR_MATCHES = 0.1  # the share of true matches that have no clear lead either
_UNCLEAR_BY_CHANCE = 0.3  # how much larger that share is among chance pairs
_MOST_CLEAR_LOST = 0.25
_UNCLEAR_WEIGHT = 5.0  # most chance pairs have a clearer lead, and so each stands for several


class Linkage:
    """`decisions` has the pairs that may match. Those in `copies` do, with a similarity of 1."""

    def __init__(self, graph: Graph, copies: ScoredPairs) -> None:
        self.graph = graph
        keys = [pairs.first << 32 | pairs.second for pairs in (graph.edges, copies)]
        edges = graph.edges.take(~np.isin(keys[0], keys[1]))
        sides, scores = edges[:2], edges.similarity
        is_best = [scores >= graph.best[records, 0] - _ROUNDING for records in sides]
        allowed, rivals = np.ones(len(scores), bool), np.zeros(len(scores))
        deciding: Ints | None = None
        are_single = [_has_one_partner(edges, *order) for order in (is_best, is_best[::-1])]
        self.is_one_to_one = all(are_single)
        for side in 1, 0:
            if are_single[side]:
                deciding = sides[side]
                allowed &= is_best[side] | (scores >= _SURE)
                rivals = np.maximum(rivals, graph.best[deciding, is_best[side].astype(int)])
        self.unclear = scores[:0]
        if deciding is not None:
            leads = np.maximum(scores - rivals, 0)
            spreads = graph.best[:, 1:_NEXT_FEW].mean(axis=1) - graph.best[:, _NEXT_FEW]
            is_unclear = (leads < _UNCLEAR * spreads[deciding]) & (scores < _ALL_BUT_EQUAL)
            scores = scores + _LEAD_BONUS * (1 - scores) * leads / scores
            self.unclear = scores[allowed & is_unclear]
        self.decisions = concatenate([edges._replace(similarity=scores).take(allowed), copies])

    def choose_threshold(self) -> tuple[float, bool]:
        """The threshold, and whether the scores show a gap."""
        counts = histogram(self.decisions.similarity)
        excess = np.maximum(histogram(self.unclear) - _UNCLEAR_MATCHES * counts, 0)
        # Between records that are each other's clear best, even a low hump is one of matches.
        clear = np.maximum(counts - excess / _UNCLEAR_BY_CHANCE, 0).cumsum()
        highest = (
            np.searchsorted(clear, _MOST_CLEAR_LOST * clear[-1]) / BINS if self.is_one_to_one else 1
        )
        threshold = least_doubted(counts, _UNCLEAR_WEIGHT * excess, self.graph, float(highest))
        return threshold, has_gap(counts, threshold)

    def links(self, threshold: float) -> Iterator[ScoredPairs]:
        yield self.decisions.at_least(threshold)


def _has_one_partner(
    edges: ScoredPairs, ours: NDArray[np.bool_], theirs: NDArray[np.bool_]
) -> bool:
    """Whether the strong pairs show that a record of our side seldom has two matches.

    `ours` and `theirs` say which edges are the best of their record on that side.
    """
    telling = edges.similarity < _ALL_BUT_EQUAL
    mutual = edges.similarity[ours & theirs & telling]
    if len(mutual) < _FEWEST_STRONG:
        return False
    strong = theirs & telling & (edges.similarity >= np.median(mutual))
    return bool(np.mean(~ours[strong]) < _MOST_SECOND_PARTNERS)
