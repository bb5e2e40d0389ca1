"""`find_duplicates` against rensa, fastsketchlsh and datasketch, in time and in quality."""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import unihash

from . import records
from .registry import Chart, Lazy, Timed, Value, case

datasketch, fastsketch, rensa = map(Lazy, ["datasketch", "FastSketchLSH", "rensa"])

HASHES, BANDS = 128, 32
_TEXTS_A_CALL = 200  # their shingles stay in the cache
METHODS = ["fields", "exact", "cosine", "minhash", "simhash"]
KINDS = ["addresses", "persons", "citations", "institutions"]
# Linux would count this process's peak in ru_maxrss, but not in VmHWM.
_COMMAND = """
import sys
from unihash.cli import main
status = main(sys.argv[1:])
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0], file=sys.stderr)
sys.exit(status)
"""


def word_runs(text):
    """Our shingles of long texts, by the fastest Python that we know, punctuation left in."""
    words = text.lower().split()
    return list(map(" ".join, zip(words, words[1:], words[2:], strict=False)))


def _batches(items, shingle):
    for start in range(0, len(items), _TEXTS_A_CALL):
        batch = items[start : start + _TEXTS_A_CALL]
        yield list(map(shingle, batch)) if shingle else batch


def _checked(similarity, candidates, threshold):
    scored = ((i, j, similarity(i, j)) for i, row in enumerate(candidates) for j in row if i < j)
    return [pair for pair in scored if pair[2] >= threshold]


def by_rensa(items, threshold, shingle=None):
    sketches = []
    for batch in _batches(items, shingle):
        sketches += rensa.RMinHash.from_token_sets(batch, HASHES, 0)
    index = rensa.RMinHashLSH(threshold, HASHES, BANDS)
    index.insert_many(sketches)
    candidates = index.query_all(sketches)
    return _checked(lambda i, j: sketches[i].jaccard(sketches[j]), candidates, threshold)


def by_fastsketch(items, threshold, shingle=None):
    sketcher = fastsketch.FastSimilaritySketch(HASHES)
    batches = _batches(items, shingle)
    rows = np.concatenate([sketcher.batch(each, num_threads=1) for each in batches])
    index = fastsketch.LSH(HASHES, BANDS, num_threads=1)
    index.insert(rows)
    found = index.query(rows)
    return _checked(lambda i, j: np.count_nonzero(rows[i] == rows[j]) / HASHES, found, threshold)


def by_datasketch(items, threshold, shingle=None):
    encoded = (list(map(str.encode, row)) for batch in _batches(items, shingle) for row in batch)
    sketches = datasketch.MinHash.bulk(encoded, num_perm=HASHES)
    index = datasketch.MinHashLSH(threshold, HASHES)
    with index.insertion_session() as session:
        for i, sketch in enumerate(sketches):
            session.insert(i, sketch, check_duplication=False)
    candidates = list(map(index.query, sketches))
    return _checked(lambda i, j: sketches[i].jaccard(sketches[j]), candidates, threshold)


# Each goes from texts, or from ready shingles, to the pairs that reach a threshold.
PEERS = {"rensa": by_rensa, "fastsketchlsh": by_fastsketch, "datasketch": by_datasketch}


def errors(pairs, labels):
    return 100 * (1 - records.pairwise_f1(pairs, labels))


@case(
    race={"duplicates": {"kind": KINDS}},
    dashboard={"kind": KINDS},
    errors=Chart("errors", "Errors of find_duplicates with its defaults", "1 - pairwise F1, in %"),
)
def quality(kind):
    """Our defaults against the best of datasketch's thresholds, which takes the labels to find."""
    texts, labels = getattr(records, kind)(3_000, seed=2)

    def peers():
        found = (by_datasketch(texts, tenths / 10, unihash.Shingler()) for tenths in range(2, 9))
        return {"datasketch": min(errors(pairs, labels) for pairs in found)}

    ours = errors(unihash.find_duplicates(texts).pairs, labels)
    yield Value(f"1 − F1, {kind}", "%", ours, peers, alias="errors")


@case(time=Chart(METHODS, "Find duplicates among addresses", "ns per record"))
def methods():
    texts, _ = records.addresses(20_000)
    for method in METHODS:
        search = partial(unihash.find_duplicates, texts, method=method)
        yield Timed(method, len(texts), search, rounds=3, patience=1)


def finding(job, labels, ours, peers, **details):
    """Each side must find 99% of the planted pairs, and no others."""

    def agree(*answers):
        planted, sides = records.planted_pairs(labels), ({p[:2] for p in each} for each in answers)
        return all(found <= planted and len(found) > 0.99 * len(planted) for found in sides)

    return Timed(job, len(labels), ours, peers, agree, "µs", **details)


@case(
    race={"duplicates": {"size": 50_000, "ready": 20_000}},
    dashboard={"size": 5_000, "ready": 0},
    time=Chart("all pairs, from text", "Find duplicates among documents", "ns per record"),
)
def documents(size, ready):
    """The peers run at the threshold that we choose. The first `ready` also come as shingles."""
    texts, labels = records.documents(size)
    threshold = unihash.find_duplicates(texts[:100]).threshold

    def from_text():
        return list(unihash.find_duplicates(texts).pairs)

    def shingle():
        for text in texts:
            word_runs(text)

    def from_shingles():
        index = unihash.MinHashIndex(threshold)
        index.add_many(range(ready), shingles)
        return list(index.pairs())

    peers = {name: partial(peer, texts, threshold, word_runs) for name, peer in PEERS.items()}
    targets = {"rensa": 1 / 5, "datasketch": 1 / 30}
    yield finding("all pairs, from text", labels, from_text, peers, targets=targets)
    yield Timed("shingling in Python", size, shingle, unit="µs")
    shingles = list(map(word_runs, texts[:ready]))
    peers = {name: partial(PEERS[name], shingles, threshold) for name in ("rensa", "fastsketchlsh")}
    yield finding("all pairs, from ready shingles", labels[:ready], from_shingles, peers)


@case(race={"duplicates_large": {"size": [30_000, 100_000, 1_000_000]}})
def command(size):
    """`unihash dedupe` on addresses, from the start of its process to the end."""
    texts, labels = records.addresses(size)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "records.txt")
        path.write_text("\n".join(texts), encoding="utf-8")
        arguments = [sys.executable, "-c", _COMMAND, "dedupe", str(path), "--format", "json"]
        start = time.perf_counter()
        done = subprocess.run(arguments, capture_output=True, check=True, text=True)
        yield Value("time", "s", time.perf_counter() - start, size=size)
    yield Value("peak memory", "GB", int(done.stderr.split()[-1]) * 1024 / 1e9, size=size)
    yield Value("1 − F1", "%", errors(json.loads(done.stdout)["pairs"], labels), size=size)
