"""The graph in which each record is joined to its nearest others."""

from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash.dedupe._fields.neighbors import NeighborSearch
from unihash.dedupe._fields.vectors import FieldVectors
from unihash.dedupe._histograms import BINS
from unihash.dedupe._links import Corpus, ScoredPairs, concatenate

Neighbors = tuple[NDArray[np.int32], NDArray[np.float32]]


class _Effort(NamedTuple):
    postings: int  # that the search for one record reads
    neighbors: int
    floor: float  # below which an edge is left out; chance scores rise with the number of records


_FULL, _REDUCED, _LARGE = _Effort(3000, 24, 0.15), _Effort(1500, 12, 0.25), 10_000
# A record whose last neighbour is this close may be in a large cluster, and gets more.
_CLOSE, _MORE_NEIGHBORS, _MOST_CROWDED = 0.5, 96, 10_000
_MOST_EDGES, _HIGHEST_FLOOR = 4_000_000, 0.4  # the floor rises if there are more
_RECORDS_A_STEP = 2**12


def _effort_for(records: int) -> _Effort:
    return _FULL if records <= _LARGE else _REDUCED


class Finder:
    """Finds a record's neighbours: among all the others, or in a linkage on the other side."""

    def __init__(self, corpus: Corpus, vectors: FieldVectors) -> None:
        self.corpus = corpus
        sides = [corpus.seconds] if corpus.split is None else [corpus.seconds, corpus.firsts]
        budget = _effort_for(vectors.count).postings
        self.searches = [NeighborSearch(vectors, side.start, side.stop, budget) for side in sides]

    def nearest(self, records: Ints, count: int) -> Neighbors:
        others = np.empty((len(records), count), np.int32)
        scores = np.empty(others.shape, np.float32)
        for side, search in enumerate(self.searches):
            rows = np.flatnonzero((records >= len(self.corpus.firsts)) == side)
            for start in range(0, len(rows), _RECORDS_A_STEP):
                part = rows[start : start + _RECORDS_A_STEP]
                self.corpus.report("comparing", part[0], len(records))
                others[part], scores[part] = search.nearest(records[part], count)
        return others, scores


@attrs.frozen(eq=False)
class Graph:
    """edges: each pair of neighbours once, if it scores `floor` or more.

    best: a row for each record, with its highest scores in falling order.
    """

    edges: ScoredPairs
    best: NDArray[np.float32]
    floor: float

    @property
    def is_complete(self) -> bool:
        """Whether every record had room for all that share a feature with it."""
        return len(self.best) <= _FULL.neighbors

    @classmethod
    def of(cls, corpus: Corpus, vectors: FieldVectors, threshold: float | None) -> "Graph":
        finder, records = Finder(corpus, vectors), np.arange(vectors.count)
        effort = _effort_for(len(records))
        others, scores = finder.nearest(records, effort.neighbors)
        crowded = np.flatnonzero(scores[:, -1] >= _CLOSE)
        crowded = crowded[:: len(crowded) // _MOST_CROWDED + 1]
        found = [(records, others, scores), (crowded, *finder.nearest(crowded, _MORE_NEIGHBORS))]

        above = np.histogram(scores, BINS, (0, 1))[0][::-1].cumsum()[::-1]
        floor = min(max(int((above > _MOST_EDGES).sum()) / BINS, effort.floor), _HIGHEST_FLOOR)
        floor = min(floor, threshold or 1)
        edges = concatenate(_edges(*each, floor) for each in found)
        _, once = np.unique(edges.first << 32 | edges.second, return_index=True)
        return cls(edges.take(once), scores, floor)


def _edges(
    records: Ints, others: NDArray[np.int32], scores: NDArray[np.float32], floor: float
) -> ScoredPairs:
    rows, ranks = np.nonzero((scores >= floor) & (others >= 0))
    ends = records[rows], others[rows, ranks]
    return ScoredPairs.of_ends(*ends, scores[rows, ranks].astype(float))
