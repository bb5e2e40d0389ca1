"""The four near-neighbour indexes: speed, memory, candidates and misses."""

import time

import numpy as np

from unihash import CosineIndex, EuclideanIndex, MinHashIndex, SimHashIndex
from unihash.similarity import rotate_and_sort

from . import neighbours

QUERIES = 2000
SINGLES = 500
FEW = 50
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

    def offer():
        for id, query in enumerate(queries[-SINGLES:], 2 * len(stored)):
            index.add_if_new(id, query)

    figures = {
        "add_many": _nanoseconds(lambda: index.add_many(range(len(stored)), stored), len(stored)),
        "query_many": _nanoseconds(lambda: index.query_many(queries), len(queries), rounds=3),
        "two_threads": _nanoseconds(lambda: index.query_many(queries, threads=2), len(queries), 3),
        "nearest_many": _nanoseconds(lambda: index.nearest_many(queries[:FEW], 10), FEW),
        "nearest": _nanoseconds(lambda: index.nearest(queries[0], 10), 1, rounds=3),
        "pairs": _nanoseconds(index.pairs, len(stored)),
        "groups": _nanoseconds(index.groups, len(stored)),
    }
    before = index.stats()
    answered = len(np.unique(index.query_many(queries).to_arrays()[0]))
    stats = index.stats()
    index.add(-1, queries[0])  # the first add grows every array, which later ones seldom do
    return figures | {
        "miss_rate": 1 - answered / len(queries),
        "candidates": (stats.candidates - before.candidates) / len(queries),
        "memory": stats.nbytes / stats.size,
        "query_then_add": _nanoseconds(interleave, SINGLES),
        "add_if_new": _nanoseconds(offer, SINGLES),
        "getitem": _nanoseconds(lambda: [index[id] for id in range(SINGLES)], SINGLES),
        "remove_many": _nanoseconds(lambda: index.remove_many(range(QUERIES)), QUERIES),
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
    track_query_many_on_two_threads = _tracker("two_threads", "ns a query")
    track_nearest_many = _tracker("nearest_many", "ns a query")
    track_nearest = _tracker("nearest", "ns a query")
    track_add_if_new = _tracker("add_if_new", "ns an item")
    track_getitem = _tracker("getitem", "ns an entry")
    track_remove_many = _tracker("remove_many", "ns an entry")
    track_groups = _tracker("groups", "ns an entry")
    track_pairs = _tracker("pairs", "ns an entry")
    track_candidates = _tracker("candidates", "candidates a query")
    track_miss_rate = _tracker("miss_rate", "share missed")
    track_memory = _tracker("memory", "bytes an entry")


class Fingerprints:
    """10^5 fingerprints that are wide or skewed, and their way in from hex and back."""

    params = ("256 bits", "skewed")
    param_names = ("fingerprints",)

    def setup(self, kind):
        if kind == "skewed":
            self.index = SimHashIndex(6)
            self.stored, self.queries = neighbours.skewed_fingerprints(10**5, SINGLES)
        else:
            self.index = SimHashIndex(31, bits=256)
            self.stored, self.queries = neighbours.wide_fingerprints(10**5, SINGLES, 31)

    def track_query_many(self, kind):
        self.index.add_many(range(len(self.stored)), self.stored)
        return _nanoseconds(lambda: self.index.query_many(self.queries), SINGLES, rounds=3)

    def track_to_hex(self, kind):
        return _nanoseconds(lambda: self.index.simhash.to_hex(self.stored), len(self.stored))

    def track_parse(self, kind):
        texts = self.index.simhash.to_hex(self.stored)
        return _nanoseconds(lambda: self.index.simhash.parse(texts), len(texts))

    track_query_many.unit = track_to_hex.unit = track_parse.unit = "ns a fingerprint"
    track_query_many.version = track_to_hex.version = track_parse.version = "1"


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
