"""CosineIndex and EuclideanIndex on planted neighbours, against faiss at the same recall."""

from functools import cache, partial

from . import neighbours
from .indexes import COSINE, INDEXES, RADIUS
from .measuring import best_seconds
from .registry import Chart, Lazy, Timed, Value, case
from .searching import faiss_hits, filled, our_hits

faiss = Lazy("faiss")

QUERIES = 2000
LISTS = (256, 1024, 2048)
SCAN = "faiss, scan"
# Our index, and the metric and the limit of faiss.
METRICS = {
    "cosine": ("CosineIndex", "METRIC_INNER_PRODUCT", COSINE),
    "Euclidean": ("EuclideanIndex", "METRIC_L2", RADIUS**2),
}
VECTORS = {
    "clustered": neighbours.clustered_vectors,
    "uniform": partial(neighbours.vectors, cosine=COSINE),
}


def inverted_file(lists, metric, stored):
    peer = faiss.index_factory(128, f"IVF{lists},Flat", metric)
    peer.train(stored[: 40 * lists])
    peer.add(stored)
    return peer


def rivals(metric, limit, stored, queries, found):
    """The peers of each job. The fastest IVF counts, of those that find as many as we do."""
    flat = faiss.IndexFlat(128, metric)
    flat.add(stored)
    scan = partial(flat.range_search, queries, limit)
    exact, entrants = faiss_hits(scan()), []
    assert found <= exact and len(exact) >= QUERIES
    for lists in LISTS:
        peer = inverted_file(lists, metric, stored)
        search = partial(peer.range_search, queries, limit)
        while (count := len(faiss_hits(search()))) < len(found):
            peer.nprobe += 1
        entrants.append((search, lists, count, f"faiss IVF, {peer.nprobe} of {lists:,} lists"))
    seconds = best_seconds(*(search for search, *_ in entrants))
    search, lists, count, name = entrants[seconds.index(min(seconds))]
    return {
        "query": {name: search, SCAN: scan},
        "build": {name: partial(inverted_file, lists, metric, stored)},
        "missed": {name: 100 * (1 - count / len(exact))},
        "we missed": 100 * (1 - len(found) / len(exact)),
    }


@case(
    race={
        "vectors": [
            {"metric": "cosine", "vectors": list(VECTORS)},
            {"metric": "Euclidean", "vectors": "clustered"},
        ]
    },
    dashboard={"metric": list(METRICS), "vectors": "uniform", "size": 25_000},
    time=Chart(["query", "build"], "Batch calls of a vector index", "ns per vector"),
)
def batches(metric, vectors, size=200_000):
    (index, their_metric, limit), label = METRICS[metric], f"{metric}, {vectors}"
    stored, queries = VECTORS[vectors](size, QUERIES)
    build = partial(filled, INDEXES[index], stored)
    query = partial(build().query_many, queries)

    @cache
    def theirs():
        return rivals(getattr(faiss, their_metric), limit, stored, queries, our_hits(query()))

    def targets(peers):
        return dict.fromkeys(peers, 1 if label == "cosine, clustered" else None) | {SCAN: 1 / 5}

    def timed(job, *our_side, **details):
        sides = *our_side, lambda: theirs()[job]
        return Timed(f"{job}, {label}", *sides, unit="µs", alias=job, **details)

    yield timed("query", QUERIES, query, targets=targets)
    yield timed("build", size, build)
    missed = (lambda: theirs()["we missed"]), (lambda: theirs()["missed"])
    yield Value(f"neighbours missed, {label}", "%", *missed)
