"""SimHashIndex at distance 3, against faiss and simhash-pybind."""

from collections.abc import Iterator
from functools import partial

import faiss
import numpy as np
import simhash

from benchmarks.race._harness import Result, timed
from benchmarks.race._indexes import faiss_hits, filled, holding, our_hits, packed
from benchmarks.suite import neighbours
from unihash import SimHashIndex

DISTANCE = 3


def multi_hash(blocks: int, stored: np.ndarray) -> faiss.IndexBinaryMultiHash:
    peer = faiss.IndexBinaryMultiHash(64, blocks, 64 // blocks)
    peer.nflip = DISTANCE // blocks
    return holding(peer, stored)


def searching(size: int, count: int) -> Iterator[Result]:
    """A hit is a query that has a neighbour, and a miss is a random one."""
    stored, queries = neighbours.fingerprints(size, count, DISTANCE)
    strangers = np.random.default_rng(1).integers(0, 2**64, count, np.uint64)
    builds = {f"faiss, {blocks} blocks": partial(multi_hash, blocks, stored) for blocks in (4, 2)}
    index, peers = filled(SimHashIndex(DISTANCE), stored), {n: b() for n, b in builds.items()}
    has_targets = size == 10**6
    for kind, asked in ("hits", queries), ("misses", strangers):
        ours = partial(index.query_many, asked)
        # The radius of faiss is strict.
        rivals = {n: partial(p.range_search, packed(asked), DISTANCE + 1) for n, p in peers.items()}
        assert all(our_hits(ours()) == faiss_hits(rival()) for rival in rivals.values())
        targets = {"faiss, 4 blocks": 1 / 15} if has_targets else {}
        yield timed(f"`query_many`, {kind}", count, ours, rivals, size=size, targets=targets)
    yield Result("memory", "bytes", index.stats().nbytes / size, size=size)
    del index, peers, ours, rivals

    def build() -> SimHashIndex:
        return filled(SimHashIndex(DISTANCE), stored)

    targets = {"faiss, 4 blocks": 1 / 4} if has_targets else {}
    yield timed("`add_many`", size, build, builds, size=size, targets=targets)


def all_pairs(size: int) -> Result:
    stored, _ = neighbours.fingerprints(size, 0, DISTANCE)
    listed = stored.tolist()

    def ours() -> object:
        return filled(SimHashIndex(DISTANCE), stored).pairs()

    earlier, later, _ = ours().to_arrays()
    found = set(map(frozenset, zip(stored[earlier].tolist(), stored[later].tolist(), strict=True)))
    peers = {
        f"simhash-pybind, {blocks} blocks": partial(simhash.find_all, listed, blocks, DISTANCE)
        for blocks in (4, 5)
    }
    assert all(found == set(map(frozenset, peer())) for peer in peers.values())
    targets = dict.fromkeys(peers, 1 / 8)
    return timed("build and list all pairs", size, ours, peers, size=size, targets=targets)


def run() -> Iterator[Result]:
    for size in 10**4, 10**5, 10**6:
        yield from searching(size, 50_000)
    yield all_pairs(10**6)
