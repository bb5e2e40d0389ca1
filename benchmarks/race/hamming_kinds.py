"""SimHashIndex against faiss: the ten nearest, wide fingerprints, and skewed ones."""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race._indexes import faiss_hits, filled, our_hits, packed
from benchmarks.suite import neighbours
from unihash import SimHashIndex

SIZE, QUERIES = 10**6, 1000


def holding(peer: Any, stored: np.ndarray) -> Any:
    peer.add(packed(stored))
    return peer


def race_nearest(what: str, stored: np.ndarray, queries: np.ndarray, target: float) -> Result:
    import faiss

    index, peer = filled(SimHashIndex(), stored), holding(faiss.IndexBinaryFlat(64), stored)
    ours = functools.partial(index.nearest_many, queries, 10)
    theirs = functools.partial(peer.search, packed(queries), 10)
    assert np.array_equal(ours().to_arrays()[2], theirs()[0].ravel())
    costs = (1e6 * each / QUERIES for each in best_seconds(ours, theirs, rounds=3))
    job = f"SimHashIndex.nearest_many, 10 of 10^6 {what}"
    return Result(job, "faiss flat scan", *costs, "µs a query", target)


def race_within(
    what: str, index: SimHashIndex, queries: np.ndarray, peers: dict[str, Any], target: float
) -> Result:
    """The fastest of the peers counts."""
    ours, radius = functools.partial(index.query_many, queries), index.max_distance + 1
    rivals = [functools.partial(p.range_search, packed(queries), radius) for p in peers.values()]
    assert all(faiss_hits(rival()) == our_hits(ours()) for rival in rivals)
    cost, *theirs = (1e6 * each / len(queries) for each in best_seconds(ours, *rivals, rounds=3))
    best, name = min(zip(theirs, peers, strict=True))
    job = f"SimHashIndex.query_many, 10^6 {what}, distance {index.max_distance}"
    return Result(job, name, cost, best, "µs a query", target)


def run() -> Iterator[Result]:
    import faiss

    stored, _ = neighbours.fingerprints(SIZE, 0)
    strangers = np.random.default_rng(1).integers(0, 2**64, QUERIES, np.uint64)
    yield race_nearest("random fingerprints", stored, strangers, 0.8)
    clustered = neighbours.clustered_fingerprints(SIZE, QUERIES)
    yield race_nearest("fingerprints, ten within 6 bits", *clustered, 0.1)

    stored, queries = neighbours.wide_fingerprints(SIZE, QUERIES // 2, 31)
    peers = {"faiss flat scan": holding(faiss.IndexBinaryFlat(256), stored)}
    for blocks, flips in (16, 1), (11, 2):
        peer = holding(faiss.IndexBinaryMultiHash(256, blocks, 256 // blocks), stored)
        peer.nflip = flips
        peers[f"faiss multi-hash, {blocks} blocks"] = peer
    index = filled(SimHashIndex(31, bits=256), stored)
    yield race_within("fingerprints of 256 bits", index, queries, peers, 0.1)

    stored, queries = neighbours.skewed_fingerprints(SIZE, QUERIES // 2)
    peers = {"faiss flat scan": holding(faiss.IndexBinaryFlat(64), stored)}
    yield race_within("skewed fingerprints", filled(SimHashIndex(6), stored), queries, peers, 1.3)
