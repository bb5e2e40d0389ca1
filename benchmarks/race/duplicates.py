"""`find_duplicates` against rensa, fastsketchlsh and datasketch, in time and in quality."""

from collections.abc import Iterator
from functools import partial

from benchmarks.race._duplicates import by_datasketch, by_fastsketch, by_rensa, word_runs
from benchmarks.race._harness import Result, timed
from benchmarks.suite import records
from unihash import MinHashIndex, Shingler, find_duplicates

DOCUMENTS, READY = 50_000, 20_000
PEERS = {"rensa": by_rensa, "fastsketchlsh": by_fastsketch, "datasketch": by_datasketch}


def quality() -> Iterator[Result]:
    """Our defaults against the best of datasketch's thresholds, which takes the labels to find."""
    for make in records.addresses, records.persons, records.citations, records.institutions:
        texts, labels = make(3_000, seed=2)
        ours = records.pairwise_f1(find_duplicates(texts).pairs, labels)
        theirs = max(
            records.pairwise_f1(by_datasketch(texts, tenths / 10, Shingler()), labels)
            for tenths in range(2, 9)
        )
        peers = {"datasketch": 100 * (1 - theirs)}
        yield Result(f"1 − F1, {make.__name__}", "%", 100 * (1 - ours), peers)


def finding(job, labels, ours, peers, **details) -> Result:
    """Each side must find 99% of the planted pairs, and no others."""
    planted, answers = records.planted_pairs(labels), {}

    def recorded(name, search):
        return lambda: answers.__setitem__(name, search())

    rivals = {name: recorded(name, search) for name, search in peers.items()}
    result = timed(job, len(labels), recorded("ours", ours), rivals, unit="µs", **details)
    for name, pairs in answers.items():
        found = {pair[:2] for pair in pairs}
        assert found <= planted and len(found) > 0.99 * len(planted), name
    return result


def documents() -> Iterator[Result]:
    """The peers run at the threshold that we choose."""
    texts, labels = records.documents(DOCUMENTS)
    threshold = find_duplicates(texts[:100]).threshold
    peers = {name: partial(peer, texts, threshold, word_runs) for name, peer in PEERS.items()}
    yield finding(
        "all pairs, from text",
        labels,
        lambda: list(find_duplicates(texts).pairs),
        peers,
        targets={"rensa": 1 / 5, "datasketch": 1 / 30},
    )

    def shingle():
        for text in texts:
            word_runs(text)

    yield timed("shingling in Python", DOCUMENTS, shingle, {}, unit="µs")

    ready = list(map(word_runs, texts[:READY]))

    def by_index():
        index = MinHashIndex(threshold)
        index.add_many(range(READY), ready)
        return list(index.pairs())

    peers = {name: partial(PEERS[name], ready, threshold) for name in ("rensa", "fastsketchlsh")}
    yield finding("all pairs, from ready shingles", labels[:READY], by_index, peers)


def run() -> Iterator[Result]:
    yield from quality()
    yield from documents()
