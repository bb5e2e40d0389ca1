"""Exactly the k nearest entries, however far they are.

Fingerprints are looked for in their buckets at ever wider distances, for as long as that is much
cheaper than a scan. A query that has k hits within a distance has its k nearest. All other queries
are compared with every entry, under a bound that shrinks as nearer ones are found.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from unihash._base.arrays import Floats, Ints
from unihash.similarity._engine.band_layout import scan_cost
from unihash.similarity._engine.hits import NO_HIT, Job, NearestHits
from unihash.similarity._engine.rows import LIVE, Rows
from unihash.similarity._engine.search import Search
from unihash.similarity._engine.segment import Segment
from unihash.similarity._engine.snapshot import Snapshot

Found = tuple[Ints, Ints, Floats]  # where each query's hits start, their slots and their distances

_WORTH_TRYING = 1 / 6  # of the cost of a scan, which may still have to follow
_FEWEST_FOR_BLAS = 4  # queries
_QUERIES_AT_ONCE, _VECTORS_AT_ONCE = 256, 1024


def find_nearest(snapshot: Snapshot, job: Job, queries: Rows, k: int) -> Found:
    slots = np.full((len(queries), k), NO_HIT, np.int64)
    distances = np.zeros(slots.shape)
    unanswered = (queries.states == LIVE) & (k > 0)
    crowded = np.zeros(len(queries), np.bool_)
    for distance in [*_widening(snapshot), None]:
        asked = np.flatnonzero(unanswered if distance is None else unanswered & ~crowded)
        if not len(asked):
            continue
        hits = NearestHits(len(asked), math.inf if distance is None else distance, k)
        search = Search(job, snapshot.metric, snapshot.rows, queries.take(asked), hits)
        if distance is None:
            _compare_all(snapshot, search)
        else:
            for segment in snapshot.segments:
                crowded[asked[segment.query_within(search, distance)]] = True
            snapshot.query_newest(search)
        snapshot.usage.note(search, 0)
        slots[asked], distances[asked] = hits.to_arrays()
        unanswered[asked] = crowded[asked] | (slots[asked, -1] == NO_HIT)
    snapshot.usage.queries += len(queries)
    is_hit = slots != NO_HIT
    return np.append(0, is_hit.sum(axis=1).cumsum()), slots[is_hit], distances[is_hit]


def _widening(snapshot: Snapshot) -> Iterator[int]:
    """The distances that the largest segment covers with a radius of 0, 1, 2, ... in each block."""
    largest = snapshot.segments[0] if snapshot.segments else None
    if isinstance(largest, Segment) and (blocks := largest.layout.blocks):
        budget = _WORTH_TRYING * scan_cost(blocks.ring_bits, snapshot.used)
        for distance in itertools.count(blocks.count - 1, blocks.count):
            if blocks.cost(distance, largest.stop) > budget:
                return
            if distance >= snapshot.metric.limit:  # which every segment's blocks can search
                yield distance


def _compare_all(snapshot: Snapshot, search: Search) -> None:
    queries, stored = search.queries.points, snapshot.rows.points[: snapshot.used]
    if stored.dtype.kind != "f" or len(queries) < _FEWEST_FOR_BLAS:
        search.scan(0, len(stored), everything=True)
        return
    with np.errstate(all="ignore"):
        query_floors = _floors(queries)
        for start in range(0, len(stored), _VECTORS_AT_ONCE):
            vectors = stored[start : start + _VECTORS_AT_ONCE]
            floors = _floors(vectors)
            for first in range(0, len(queries), _QUERIES_AT_ONCE):
                part = slice(first, first + _QUERIES_AT_ONCE)
                search.sift(first, start, queries[part] @ vectors.T, query_floors[part], floors)


def _floors(vectors: Floats) -> Floats:
    """Their squared lengths, less all that rounding can add to |a|**2 + |b|**2 - 2ab.

    A sum of d products, in any order, errs by at most about d * eps / 2 times the product of the
    lengths, and by d times the least normal number where they underflow.
    """
    number = np.finfo(vectors.dtype)
    terms = 4 * (vectors.shape[1] + 4)
    squares = np.einsum("ij,ij->i", vectors, vectors).astype(np.float64)
    floors: Floats = squares * (1 - terms * float(number.eps)) - terms * float(number.tiny)
    return floors
