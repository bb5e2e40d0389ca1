"""The indexes one item at a time, against faiss and rensa."""

from collections.abc import Iterator

import faiss
from rensa import RMinHash, RMinHashDeduplicator

from benchmarks.race._harness import Result, timed
from benchmarks.race._indexes import faiss_hits, our_hits, packed
from benchmarks.suite import neighbours
from benchmarks.suite.texts import texts
from unihash import MinHashIndex, SimHashIndex

ADDS, DOCUMENTS = 200_000, 50_000


def adding() -> Result:
    """Each side ends with a batch of queries, so that work which was put off is counted."""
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
    peer = "faiss, 4 blocks"
    return timed("`SimHashIndex.add`", ADDS, ours, {peer: theirs}, unit="µs", targets={peer: 1})


def streaming() -> Iterator[Result]:
    """Every tenth document is a copy, and is not added. All start from lists of words."""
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

    for job, mine, other in [
        ("`MinHashIndex`: `query`, then `add`", ours, theirs),
        ("`MinHashIndex.add_if_new`", ours_at_once, theirs_at_once),
    ]:
        assert mine() == other() == DOCUMENTS * 9 // 10
        yield timed(job, DOCUMENTS, mine, {"rensa": other}, unit="µs", targets={"rensa": 1.5})


def run() -> Iterator[Result]:
    yield adding()
    yield from streaming()
