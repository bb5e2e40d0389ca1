"""CosineIndex and EuclideanIndex on planted neighbours, against a faiss flat scan."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite import neighbours
from unihash import CosineIndex, EuclideanIndex

SIZE, QUERIES, COSINE, RECALL = 200_000, 2000, 0.9, 0.95
RADIUS = (2 - 2 * COSINE) ** 0.5


def run() -> Iterator[Result]:
    import faiss

    yield from race(CosineIndex(128, COSINE, recall=RECALL), faiss.IndexFlatIP(128), COSINE)
    yield from race(EuclideanIndex(128, RADIUS, recall=RECALL), faiss.IndexFlatL2(128), RADIUS**2)


def race(index: CosineIndex | EuclideanIndex, peer: Any, peer_limit: float) -> Iterator[Result]:
    stored, queries = neighbours.vectors(SIZE, QUERIES, COSINE)
    index.add_many(np.arange(SIZE), stored)
    peer.add(stored)
    offsets, _, ids = peer.range_search(queries, peer_limit)
    positions = np.repeat(np.arange(QUERIES), np.diff(offsets.astype(np.int64)))
    exact = set(zip(positions, ids, strict=True))
    found = set(zip(*index.query_many(queries).to_arrays()[:2], strict=True))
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
