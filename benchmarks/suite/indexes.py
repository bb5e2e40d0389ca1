"""The four near-neighbour indexes: speed, memory, candidates and misses."""

import numpy as np

import unihash

from . import neighbours
from .measuring import Figures, tracker, unless_too_old

QUERIES = 2000
SINGLES = 500
FEW = 50
COSINE = 0.9
ROTATIONS = (1, 4, 64)

# For each kind: an empty index, the items to store, and queries that each have a neighbour.
CASES = {
    "SimHashIndex": lambda: (
        unihash.SimHashIndex(3),
        *neighbours.fingerprints(10**6, 50 * QUERIES),
    ),
    "MinHashIndex": lambda: (
        unihash.MinHashIndex(0.8),
        *neighbours.signatures(10**5, 5 * QUERIES, 0.85),
    ),
    "CosineIndex": lambda: (
        unihash.CosineIndex(128, COSINE),
        *neighbours.vectors(25_000, QUERIES, COSINE),
    ),
    "EuclideanIndex": lambda: (
        unihash.EuclideanIndex(128, (2 - 2 * COSINE) ** 0.5),
        *neighbours.vectors(25_000, QUERIES, COSINE),
    ),
}
FINGERPRINTS = {
    "256 bits": lambda: (
        unihash.SimHashIndex(31, bits=256),
        *neighbours.wide_fingerprints(10**5, SINGLES, 31),
    ),
    "skewed": lambda: (unihash.SimHashIndex(6), *neighbours.skewed_fingerprints(10**5, SINGLES)),
}


def _measure(figures, kind, index, stored, queries):
    def interleave():
        for id, query in enumerate(queries[:SINGLES], len(stored)):
            index.query(query)
            index.add(id, query)

    def offer():
        for id, query in enumerate(queries[-SINGLES:], 2 * len(stored)):
            index.add_if_new(id, query)

    def time(figure, job, operations, rounds=1):
        figures.time((figure, kind), job, operations, rounds)

    time("add_many", lambda: index.add_many(range(len(stored)), stored), len(stored))
    time("query_many", lambda: index.query_many(queries), len(queries), 7)
    time("two_threads", lambda: index.query_many(queries, threads=2), len(queries), 7)
    time("nearest_many", lambda: index.nearest_many(queries[:FEW], 10), FEW, 3)
    time("nearest", lambda: index.nearest(queries[0], 10), 1, 7)
    time("pairs", lambda: index.pairs(), len(stored), 3)
    time("groups", lambda: index.groups(), len(stored), 3)
    before = index.stats()
    answered = len(np.unique(index.query_many(queries).to_arrays()[0]))
    stats = index.stats()
    figures["miss_rate", kind] = 1 - answered / len(queries)
    figures["candidates", kind] = (stats.candidates - before.candidates) / len(queries)
    figures["memory", kind] = stats.nbytes / stats.size
    index.add(-1, queries[0])  # the first add grows every array, which later ones seldom do
    time("query_then_add", interleave, SINGLES)
    time("add_if_new", offer, SINGLES)
    time("getitem", lambda: [index[id] for id in range(SINGLES)], SINGLES, 7)
    time("remove_many", lambda: index.remove_many(range(QUERIES)), QUERIES)


def _measure_fingerprints(figures, kind, index, stored, queries):
    index.add_many(range(len(stored)), stored)
    figures.time(("time", "query_many", kind), lambda: index.query_many(queries), SINGLES)
    texts = index.simhash.to_hex(stored)
    figures.time(("time", "to_hex", kind), lambda: index.simhash.to_hex(stored), len(stored))
    figures.time(("time", "parse", kind), lambda: index.simhash.parse(texts), len(texts))


def _tracker(figure, title, unit):
    return tracker(figure, title, unit, index=CASES)


class Indexes:
    def setup_cache(self):
        figures = Figures()
        for kind, case in CASES.items():
            with unless_too_old():
                _measure(figures, kind, *case())
        return figures

    track_add_many = _tracker("add_many", "Add a batch to an index", "ns per entry")
    track_query_many = _tracker("query_many", "Query an index in a batch", "ns per query")
    track_query_many_on_two_threads = _tracker(
        "two_threads", "Query an index on two threads", "ns per query"
    )
    track_query_then_add = _tracker("query_then_add", "Query one item, then add it", "ns")
    track_add_if_new = _tracker("add_if_new", "Add one item if it is new", "ns")
    track_nearest_many = _tracker("nearest_many", "Find the ten nearest in a batch", "ns per query")
    track_nearest = _tracker("nearest", "Find the ten nearest to one item", "ns")
    track_getitem = _tracker("getitem", "Read a stored sketch or vector", "ns")
    track_remove_many = _tracker("remove_many", "Remove a batch from an index", "ns per entry")
    track_pairs = _tracker("pairs", "List all near pairs", "ns per entry")
    track_groups = _tracker("groups", "List all groups", "ns per entry")
    track_candidates = _tracker("candidates", "Candidates that a query checks", "candidates")
    track_miss_rate = _tracker("miss_rate", "Neighbours that a query misses", "share missed")
    track_memory = _tracker("memory", "Memory of an index", "bytes per entry")


class Fingerprints:
    def setup_cache(self):
        figures = Figures()
        for kind, case in FINGERPRINTS.items():
            with unless_too_old():
                _measure_fingerprints(figures, kind, *case())
        with unless_too_old():
            stored, index = neighbours.fingerprints(10**5, 0)[0], unihash.SimHashIndex(3)
            index.add_many(range(len(stored)), stored)
            for count in ROTATIONS:
                rotations = range(0, 64, 64 // count)
                found = unihash.similarity.rotate_and_sort(stored, 3, rotations=rotations)
                figures["missed", count] = 1 - len(found) / len(index.pairs())
        return figures

    track_time = tracker(
        "time",
        "Wide and skewed fingerprints",
        "ns per fingerprint",
        job=["query_many", "to_hex", "parse"],
        fingerprints=FINGERPRINTS,
    )
    track_rotation_miss_rate = tracker(
        "missed", "Near pairs that rotate_and_sort misses", "share missed", rotations=ROTATIONS
    )
