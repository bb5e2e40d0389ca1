"""SimHashIndex on a million fingerprints, against faiss and simhash-pybind."""

import functools
from collections.abc import Iterator

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race._indexes import faiss_hits, filled, our_hits, packed
from benchmarks.suite import neighbours
from unihash import SimHashIndex

SIZE, QUERIES, DISTANCE = 10**6, 10**5, 3


def build(stored: np.ndarray) -> SimHashIndex:
    return filled(SimHashIndex(DISTANCE), stored)


def run() -> Iterator[Result]:
    import faiss
    import simhash

    stored, queries = neighbours.fingerprints(SIZE, QUERIES, DISTANCE)
    stored_bytes, query_bytes = packed(stored), packed(queries)

    def build_peer() -> faiss.IndexBinaryMultiHash:
        peer = faiss.IndexBinaryMultiHash(64, 4, 16)
        peer.add(stored_bytes)
        return peer

    def query_peer() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return peer.range_search(query_bytes, DISTANCE + 1)  # its radius is strict

    index, peer = build(stored), build_peer()
    assert our_hits(index.query_many(queries)) == faiss_hits(query_peer())
    seconds = best_seconds(lambda: index.query_many(queries), query_peer)
    job, name = "SimHashIndex.query_many, 10^6 fingerprints, distance 3", "faiss multi-hash"
    yield Result(job, name, *(1e9 * each / QUERIES for each in seconds), "ns a query", 1 / 15)

    seconds = best_seconds(lambda: build(stored), build_peer, rounds=3)
    job = "SimHashIndex.add_many, 10^6 fingerprints"
    yield Result(job, name, *(1e9 * each / SIZE for each in seconds), "ns an entry", 1 / 4)

    listed = stored.tolist()
    earlier, later, _ = index.pairs().to_arrays()
    found = set(map(frozenset, zip(stored[earlier].tolist(), stored[later].tolist(), strict=True)))
    # Its two quickest block counts are close, so both run and the better one counts.
    finders = [functools.partial(simhash.find_all, listed, blocks, DISTANCE) for blocks in (4, 5)]
    assert found == set(map(frozenset, finders[0]()))
    ours, *theirs = best_seconds(index.pairs, *finders, rounds=2)
    job = "SimHashIndex.pairs, 10^6 fingerprints, distance 3"
    yield Result(job, "simhash-pybind find_all", 1e3 * ours, 1e3 * min(theirs), "ms", 1 / 8)
