"""CosineIndex and EuclideanIndex on planted neighbours, against faiss."""

import functools
from collections.abc import Iterator
from typing import Any

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race._indexes import faiss_hits, filled, our_hits
from benchmarks.suite import neighbours
from unihash import CosineIndex, EuclideanIndex

SIZE, QUERIES, COSINE, RECALL = 200_000, 2000, 0.9, 0.95
RADIUS = (2 - 2 * COSINE) ** 0.5


def run() -> Iterator[Result]:
    import faiss

    yield from race(CosineIndex(128, COSINE, recall=RECALL), faiss.IndexFlatIP(128), COSINE)
    yield from race(EuclideanIndex(128, RADIUS, recall=RECALL), faiss.IndexFlatL2(128), RADIUS**2)
    yield race_clustered()


def race_clustered() -> Result:
    """The fastest IVF counts, of those that find at least as many. Neither build is timed."""
    import faiss

    stored, queries = neighbours.clustered_vectors(SIZE, QUERIES)
    ours = functools.partial(filled(CosineIndex(128, COSINE), stored).query_many, queries)
    found, rivals = len(our_hits(ours())), {}
    for lists in 256, 1024, 2048:
        peer = faiss.index_factory(128, f"IVF{lists},Flat", faiss.METRIC_INNER_PRODUCT)
        peer.train(stored[: 40 * lists])
        peer.add(stored)
        rival = functools.partial(peer.range_search, queries, COSINE)
        while len(faiss_hits(rival())) < found:
            peer.nprobe += 1
        rivals[f"faiss IVF, {peer.nprobe} of {lists:,} lists"] = rival
    cost, *theirs = (1e6 * each / QUERIES for each in best_seconds(ours, *rivals.values()))
    best, name = min(zip(theirs, rivals, strict=True))
    job = "CosineIndex.query_many, 200,000 clustered vectors"
    return Result(job, name, cost, best, "µs a query", 1)


def race(index: CosineIndex | EuclideanIndex, peer: Any, peer_limit: float) -> Iterator[Result]:
    stored, queries = neighbours.vectors(SIZE, QUERIES, COSINE)
    peer.add(stored)
    exact = faiss_hits(peer.range_search(queries, peer_limit))
    found = our_hits(filled(index, stored).query_many(queries))
    assert found <= exact and len(exact) >= QUERIES

    name = type(index).__name__
    seconds = best_seconds(
        lambda: index.query_many(queries), lambda: peer.range_search(queries, peer_limit), rounds=2
    )
    costs = (1e6 * each / QUERIES for each in seconds)
    job = f"{name}.query_many, 200,000 vectors of 128 dimensions"
    yield Result(job, "faiss flat scan", *costs, "µs a query", 1 / 5)
    missed, allowed = 100 * (1 - len(found) / len(exact)), 100 * (1 - RECALL)
    job = f"{name}, neighbours at the limit that are missed"
    yield Result(job, f"what recall={RECALL} allows", missed, allowed, "%", 1)
