"""How a query's cost grows from a million fingerprints to ten million."""

from collections.abc import Iterator

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race.hamming import DISTANCE, QUERIES, build
from benchmarks.suite import neighbours


def run() -> Iterator[Result]:
    jobs, sizes = [], []
    for size in 10**7, 10**6:
        stored, queries = neighbours.fingerprints(size, QUERIES, DISTANCE)
        index = build(stored)
        for query in queries[:20]:
            scanned = np.flatnonzero(np.bitwise_count(stored ^ query) <= DISTANCE)
            assert sorted(match.id for match in index.query(query)) == scanned.tolist()
        jobs.append(lambda index=index, queries=queries: index.query_many(queries))
        sizes.append(index.stats().nbytes / size)
    costs = (1e9 * each / QUERIES for each in best_seconds(*jobs, rounds=9))
    peer = "itself at 10^6"
    yield Result("SimHashIndex.query_many, 10^7 fingerprints", peer, *costs, "ns a query", 3)
    yield Result("SimHashIndex memory, 10^7 fingerprints", peer, *sizes, "bytes an entry")
