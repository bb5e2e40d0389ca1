"""The four near-neighbour indexes side by side, on two threads, and one item at a time.

`hamming` and `vectors` have the batch calls of the three that race against faiss.
"""

from functools import partial

import numpy as np

import unihash

from . import neighbours
from .registry import Chart, Lazy, Timed, Value, case
from .searching import filled, packed, same_hits, same_matches
from .texts import texts

faiss, rensa = Lazy("faiss"), Lazy("rensa")

QUERIES = 2000
SINGLES = 500
FEW = 50
ADDS, DOCUMENTS = 200_000, 50_000
COSINE = 0.9
RADIUS = (2 - 2 * COSINE) ** 0.5

INDEXES = {
    "SimHashIndex": lambda: unihash.SimHashIndex(3),
    "MinHashIndex": lambda: unihash.MinHashIndex(0.8),
    "CosineIndex": lambda: unihash.CosineIndex(128, COSINE),
    "EuclideanIndex": lambda: unihash.EuclideanIndex(128, RADIUS),
}
# The items to store, and queries that each have a neighbour.
ITEMS = {
    "SimHashIndex": partial(neighbours.fingerprints, 10**6, 50 * QUERIES),
    "MinHashIndex": partial(neighbours.signatures, 10**5, 5 * QUERIES, 0.85),
    "CosineIndex": partial(neighbours.vectors, 25_000, QUERIES, COSINE),
    "EuclideanIndex": partial(neighbours.vectors, 25_000, QUERIES, COSINE),
}


@case(
    dashboard={"index": list(INDEXES)},
    query_then_add=Chart("query_then_add", "Query one item, then add it", "ns"),
    add_if_new=Chart("add_if_new", "Add one item if it is new", "ns"),
    nearest_many=Chart("nearest_many", "Find the ten nearest in a batch", "ns per query"),
    nearest=Chart("nearest", "Find the ten nearest to one item", "ns"),
    getitem=Chart("getitem", "Read a stored sketch or vector", "ns"),
    remove_many=Chart("remove_many", "Remove a batch from an index", "ns per entry"),
    pairs=Chart("pairs", "List all near pairs", "ns per entry"),
    groups=Chart("groups", "List all groups", "ns per entry"),
    candidates=Chart("candidates", "Candidates that a query checks", "candidates"),
    miss_rate=Chart("miss_rate", "Neighbours that a query misses", "share missed"),
    memory=Chart("memory", "Memory of an index", "bytes per entry"),
)
def indexes(index):
    stored, queries = ITEMS[index]()
    full = filled(INDEXES[index], stored)

    def interleave():
        for id, query in enumerate(queries[:SINGLES], len(stored)):
            full.query(query)
            full.add(id, query)

    def offer():
        for id, query in enumerate(queries[-SINGLES:], 2 * len(stored)):
            full.add_if_new(id, query)

    yield Timed("nearest_many", FEW, lambda: full.nearest_many(queries[:FEW], 10), rounds=3)
    yield Timed("nearest", 1, lambda: full.nearest(queries[0], 10))
    yield Timed("pairs", len(stored), lambda: full.pairs(), rounds=3)
    yield Timed("groups", len(stored), lambda: full.groups(), rounds=3)
    before = full.stats()
    answered = len(np.unique(full.query_many(queries).to_arrays()[0]))
    stats = full.stats()
    yield Value("miss_rate", "", 1 - answered / len(queries))
    yield Value("candidates", "", (stats.candidates - before.candidates) / len(queries))
    yield Value("memory", "bytes", stats.nbytes / stats.size)
    full.add(-1, queries[0])  # the first add grows every array, which later ones seldom do
    yield Timed("query_then_add", SINGLES, interleave, rounds=1)
    yield Timed("add_if_new", SINGLES, offer, rounds=1)
    yield Timed("getitem", SINGLES, lambda: [full[id] for id in range(SINGLES)])
    yield Timed("remove_many", QUERIES, lambda: full.remove_many(range(QUERIES)), rounds=1)


@case(time=Chart(["query_many", "add_many"], "Batch calls of a MinHashIndex", "ns per signature"))
def min_hash_batches():
    stored, queries = ITEMS["MinHashIndex"]()
    build = partial(filled, INDEXES["MinHashIndex"], stored)
    yield Timed("query_many", len(queries), partial(build().query_many, queries))
    yield Timed("add_many", len(stored), build)


@case(
    race={"index_threads": {"index": list(INDEXES), "repeats": 10}},
    dashboard={"index": list(INDEXES), "repeats": 1},
    cores=2,
    query_many=Chart("query_many", "Query an index on two threads", "ns per query"),
)
def two_threads(index, repeats):
    stored, queries = ITEMS[index]()
    queries = np.concatenate([queries] * repeats)
    on_one = partial(filled(INDEXES[index], stored).query_many, queries)
    sides = partial(on_one, threads=2), {"one thread": on_one}, same_matches
    details = {"alias": "query_many", "rounds": 9, "targets": {"one thread": 0.6}}
    yield Timed(f"`{index}`", len(queries), *sides, **details)


@case(race={"index_singles": {}})
def adding():
    """Each side ends with a batch of queries, so that work which was put off is counted."""
    stored, queries = neighbours.fingerprints(ADDS, 100)
    ints, rows = stored.tolist(), list(packed(stored)[:, None])

    def ours():
        index = unihash.SimHashIndex(3)
        for id, fingerprint in enumerate(ints):
            index.add(id, fingerprint)
        return index.query_many(queries), index

    def theirs():
        peer = faiss.IndexBinaryMultiHash(64, 4, 16)
        for row in rows:
            peer.add(row)
        return peer.range_search(packed(queries), 4), peer

    assert same_hits(ours()[0], theirs()[0])
    peer = "faiss, 4 blocks"
    yield Timed("`SimHashIndex.add`", ADDS, ours, {peer: theirs}, unit="µs", targets={peer: 1})


@case(race={"index_singles": {}})
def streaming():
    """Every tenth document is a copy, and is not added. All start from lists of words."""
    documents = [text.split() for text in texts(DOCUMENTS, 170)]
    documents[9::10] = documents[::10]
    ids, new_signature = list(map(str, range(DOCUMENTS))), rensa.RMinHash

    def theirs(at_once):
        seen = rensa.RMinHashDeduplicator(0.8, 128, True, 16)
        for id, words in zip(ids, documents, strict=True):
            signature = new_signature(128, 42)
            signature.update(words)
            if at_once or not seen.is_duplicate(id, signature):
                seen.add(id, signature)
        return seen.len()

    def ours(at_once):
        index = unihash.MinHashIndex(0.8)
        for id, words in zip(ids, documents, strict=True):
            if at_once:
                index.add_if_new(id, words)
            elif not index.query(words):
                index.add(id, words)
        return len(index)

    def agree(mine, other):
        return mine == other == DOCUMENTS * 9 // 10

    jobs = {"`MinHashIndex`: `query`, then `add`": False, "`MinHashIndex.add_if_new`": True}
    for job, at_once in jobs.items():
        sides = partial(ours, at_once), {"rensa": partial(theirs, at_once)}
        yield Timed(job, DOCUMENTS, *sides, agree, "µs", targets={"rensa": 1.5})
