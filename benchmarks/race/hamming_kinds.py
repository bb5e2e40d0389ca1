"""SimHashIndex against faiss: the ten nearest, wide fingerprints, and skewed ones."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import faiss
import numpy as np

from benchmarks.race._harness import Result, timed
from benchmarks.race._indexes import faiss_hits, filled, holding, our_hits, packed
from benchmarks.suite import neighbours
from unihash import SimHashIndex

SIZE, QUERIES = 10**6, 1000
SCAN = "faiss, scan"


def nearest(what: str, stored: np.ndarray, queries: np.ndarray, limit: float) -> Result:
    index, peer = filled(SimHashIndex(), stored), holding(faiss.IndexBinaryFlat(64), stored)
    ours, theirs = (
        partial(index.nearest_many, queries, 10),
        partial(peer.search, packed(queries), 10),
    )
    assert np.array_equal(ours().to_arrays()[2], theirs()[0].ravel())
    job = f"ten nearest, {what}"
    return timed(job, QUERIES, ours, {SCAN: theirs}, unit="µs", targets={SCAN: limit})


def within(
    what: str, index: SimHashIndex, queries: np.ndarray, peers: dict[str, Any], limit: float
) -> Result:
    ours, radius = partial(index.query_many, queries), index.max_distance + 1
    rivals = {name: partial(p.range_search, packed(queries), radius) for name, p in peers.items()}
    assert all(faiss_hits(rival()) == our_hits(ours()) for rival in rivals.values())
    job = f"`query_many`, {what}, distance {index.max_distance}"
    return timed(job, len(queries), ours, rivals, unit="µs", targets=dict.fromkeys(peers, limit))


def run() -> Iterator[Result]:
    stored, _ = neighbours.fingerprints(SIZE, 0)
    strangers = np.random.default_rng(1).integers(0, 2**64, QUERIES, np.uint64)
    yield nearest("all far away", stored, strangers, 0.8)
    yield nearest("all within 6 bits", *neighbours.clustered_fingerprints(SIZE, QUERIES), 0.1)

    stored, queries = neighbours.wide_fingerprints(SIZE, QUERIES // 2, 31)
    peers = {SCAN: holding(faiss.IndexBinaryFlat(256), stored)}
    for blocks, flips in (16, 1), (11, 2):
        peer = holding(faiss.IndexBinaryMultiHash(256, blocks, 256 // blocks), stored)
        peer.nflip = flips
        peers[f"faiss, {blocks} blocks"] = peer
    yield within("256 bits", filled(SimHashIndex(31, bits=256), stored), queries, peers, 0.1)

    stored, queries = neighbours.skewed_fingerprints(SIZE, QUERIES // 2)
    peers = {SCAN: holding(faiss.IndexBinaryFlat(64), stored)}
    yield within("one bit in 8 set", filled(SimHashIndex(6), stored), queries, peers, 1.3)
