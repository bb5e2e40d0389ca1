"""CosineIndex and EuclideanIndex on planted neighbours, against faiss at the same recall."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import faiss
import numpy as np

from benchmarks.race._harness import Result, timed
from benchmarks.race._indexes import faiss_hits, filled, our_hits
from benchmarks.suite import neighbours
from unihash import CosineIndex, EuclideanIndex

SIZE, QUERIES, COSINE = 200_000, 2000, 0.9
RADIUS = (2 - 2 * COSINE) ** 0.5
LISTS = (256, 1024, 2048)
# Our index, and the metric and the limit of faiss.
METRICS = {
    "cosine": (partial(CosineIndex, 128, COSINE), faiss.METRIC_INNER_PRODUCT, COSINE),
    "Euclidean": (partial(EuclideanIndex, 128, RADIUS), faiss.METRIC_L2, RADIUS**2),
}


def inverted_file(lists: int, metric: int, stored: np.ndarray) -> Any:
    peer = faiss.index_factory(128, f"IVF{lists},Flat", metric)
    peer.train(stored[: 40 * lists])
    peer.add(stored)
    return peer


def compare(name: str, kind: str, stored: np.ndarray, queries: np.ndarray) -> Iterator[Result]:
    """The fastest IVF counts, of those that find at least as many neighbours as we do."""
    (make, metric, limit), label = METRICS[name], f"{name}, {kind}"
    scan = faiss.IndexFlat(128, metric)
    scan.add(stored)
    ours = partial(filled(make(), stored).query_many, queries)
    searches = {"faiss, scan": partial(scan.range_search, queries, limit)}
    found, exact = our_hits(ours()), faiss_hits(searches["faiss, scan"]())
    assert found <= exact and len(exact) >= QUERIES
    builds, missed = {}, {}
    for lists in LISTS:
        peer = inverted_file(lists, metric, stored)
        search = partial(peer.range_search, queries, limit)
        while (count := len(faiss_hits(search()))) < len(found):
            peer.nprobe += 1
        ivf = f"faiss IVF, {peer.nprobe} of {lists:,} lists"
        searches[ivf], builds[ivf] = search, partial(inverted_file, lists, metric, stored)
        missed[ivf] = 100 * (1 - count / len(exact))

    result = timed(f"query, {label}", QUERIES, ours, searches, unit="µs")
    best = min(builds, key=result.peers.__getitem__)
    peers = {peer: result.peers[peer] for peer in (best, "faiss, scan")}
    targets = {"faiss, scan": 1 / 5} | ({best: 1} if label == "cosine, clustered" else {})
    yield Result(result.job, result.unit, result.ours, peers, targets=targets)
    peers = {best: builds[best]}
    yield timed(f"build, {label}", SIZE, lambda: filled(make(), stored), peers, unit="µs")
    share = 100 * (1 - len(found) / len(exact))
    yield Result(f"neighbours missed, {label}", "%", share, {best: missed[best]})


def run() -> Iterator[Result]:
    clustered = neighbours.clustered_vectors(SIZE, QUERIES)
    yield from compare("cosine", "clustered", *clustered)
    yield from compare("cosine", "uniform", *neighbours.vectors(SIZE, QUERIES, COSINE))
    yield from compare("Euclidean", "clustered", *clustered)
