"""The four near-neighbour indexes: speed, memory, candidates and misses."""

import time

import numpy as np

from unihash import CosineIndex, EuclideanIndex, MinHashIndex, SimHashIndex
from unihash.similarity import rotate_and_sort

from . import neighbours

QUERIES = 2000
SINGLES = 500
COSINE = 0.9

# For each kind: an empty index, the items to store, and queries that each have a neighbour.
CASES = {
    "SimHashIndex": lambda: (SimHashIndex(3), *neighbours.fingerprints(10**6, 50 * QUERIES)),
    "MinHashIndex": lambda: (MinHashIndex(0.8), *neighbours.signatures(10**5, 5 * QUERIES, 0.85)),
    "CosineIndex": lambda: (CosineIndex(128, COSINE), *neighbours.vectors(25_000, QUERIES, COSINE)),
    "EuclideanIndex": lambda: (
        EuclideanIndex(128, (2 - 2 * COSINE) ** 0.5),
        *neighbours.vectors(25_000, QUERIES, COSINE),
    ),
}


def _nanoseconds(job, operations, rounds=1):
    best = float("inf")
    for _ in range(rounds):
        start = time.perf_counter()
        job()
        best = min(best, time.perf_counter() - start)
    return 1e9 * best / operations


def _measure(index, stored, queries):
    def interleave():
        for id, query in enumerate(queries[:SINGLES], len(stored)):
            index.query(query)
            index.add(id, query)

    figures = {
        "add_many": _nanoseconds(lambda: index.add_many(range(len(stored)), stored), len(stored)),
        "query_many": _nanoseconds(lambda: index.query_many(queries), len(queries), rounds=3),
        "pairs": _nanoseconds(index.pairs, len(stored)),
    }
    answered = len(np.unique(index.query_many(queries).to_arrays()[0]))
    stats = index.stats()
    index.add(-1, queries[0])  # the first add grows every array, which later ones seldom do
    return figures | {
        "miss_rate": 1 - answered / len(queries),
        "candidates": stats.candidates_per_query,
        "memory": stats.nbytes / stats.size,
        "query_then_add": _nanoseconds(interleave, SINGLES),
    }


def _tracker(figure, unit):
    def track(self, figures, kind):
        return figures[kind][figure]

    track.__name__, track.unit, track.version = f"track_{figure}", unit, "1"
    return track


class Indexes:
    """Each index is built once, in `setup_cache`, since building takes longer than the rest."""

    params = tuple(CASES)
    param_names = ("index",)

    def setup_cache(self):
        return {kind: _measure(*case()) for kind, case in CASES.items()}

    track_add_many = _tracker("add_many", "ns an entry")
    track_query_many = _tracker("query_many", "ns a query")
    track_query_then_add = _tracker("query_then_add", "ns an item")
    track_pairs = _tracker("pairs", "ns an entry")
    track_candidates = _tracker("candidates", "candidates a query")
    track_miss_rate = _tracker("miss_rate", "share missed")
    track_memory = _tracker("memory", "bytes an entry")


class RotateAndSort:
    """The share of the pairs of `SimHashIndex.pairs` that it misses, among 10^5 fingerprints."""

    params = (1, 4, 64)
    param_names = ("rotations",)

    def track_miss_rate(self, rotations):
        stored, _ = neighbours.fingerprints(10**5, 0)
        index = SimHashIndex(3)
        index.add_many(range(len(stored)), stored)
        found = rotate_and_sort(stored, 3, rotations=range(0, 64, 64 // rotations))
        return 1 - len(found) / len(index.pairs())

    track_miss_rate.unit, track_miss_rate.version = "share missed", "1"
