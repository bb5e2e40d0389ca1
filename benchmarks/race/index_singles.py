"""The indexes one item at a time, against faiss and rensa."""

from collections.abc import Iterator

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race._indexes import faiss_hits, our_hits, packed
from benchmarks.suite import neighbours
from benchmarks.suite.texts import texts
from unihash import MinHashIndex, SimHashIndex

ADDS, DOCUMENTS = 200_000, 50_000


def race_adds() -> Result:
    """Each side ends with a batch of queries, so that work which was put off is counted."""
    import faiss

    stored, queries = neighbours.fingerprints(ADDS, 100)
    ints, rows = stored.tolist(), list(packed(stored)[:, None])

    def ours() -> object:
        index = SimHashIndex(3)
        for id, fingerprint in enumerate(ints):
            index.add(id, fingerprint)
        return index.query_many(queries), index

    def theirs() -> object:
        peer = faiss.IndexBinaryMultiHash(64, 4, 16)
        for row in rows:
            peer.add(row)
        return peer.range_search(packed(queries), 4), peer

    assert our_hits(ours()[0]) == faiss_hits(theirs()[0])
    costs = (1e6 * each / ADDS for each in best_seconds(ours, theirs, rounds=3))
    return Result("SimHashIndex.add, 200,000 fingerprints", "faiss multi-hash", *costs, "µs", 1)


def race_streams() -> Iterator[Result]:
    """Every tenth document is a copy, and is not added. All start from lists of words."""
    from rensa import RMinHash, RMinHashDeduplicator

    documents = [text.split() for text in texts(DOCUMENTS, 170)]
    documents[9::10] = documents[::10]
    ids = list(map(str, range(DOCUMENTS)))

    def theirs() -> int:
        seen = RMinHashDeduplicator(0.8, 128, True, 16)
        for id, words in zip(ids, documents, strict=True):
            signature = RMinHash(128, 42)
            signature.update(words)
            if not seen.is_duplicate(id, signature):
                seen.add(id, signature)
        return seen.len()

    def theirs_at_once() -> int:
        seen = RMinHashDeduplicator(0.8, 128, True, 16)
        for id, words in zip(ids, documents, strict=True):
            signature = RMinHash(128, 42)
            signature.update(words)
            seen.add(id, signature)
        return seen.len()

    def ours() -> int:
        index = MinHashIndex(0.8)
        for id, words in zip(ids, documents, strict=True):
            if not index.query(words):
                index.add(id, words)
        return len(index)

    def ours_at_once() -> int:
        index = MinHashIndex(0.8)
        for id, words in zip(ids, documents, strict=True):
            index.add_if_new(id, words)
        return len(index)

    for call, jobs in (
        ("query then add", (ours, theirs)),
        ("add_if_new", (ours_at_once, theirs_at_once)),
    ):
        assert [job() for job in jobs] == [DOCUMENTS * 9 // 10] * 2
        costs = (1e6 * each / DOCUMENTS for each in best_seconds(*jobs))
        job = f"MinHashIndex, {call}, 50,000 lists of words"
        yield Result(job, "rensa's deduplicator", *costs, "µs", 1.5)


def run() -> Iterator[Result]:
    yield race_adds()
    yield from race_streams()
