"""SimHashIndex against faiss and simhash-pybind. The radius of faiss is strict."""

from functools import cache, partial

import numpy as np

import unihash

from . import neighbours
from .registry import Chart, Lazy, Timed, Value, case
from .searching import filled, holding, packed, same_hits

faiss, simhash = Lazy("faiss"), Lazy("simhash")

DISTANCE = 3
SCAN = "faiss, scan"
JOBS = ["`query_many`, hits", "`query_many`, misses", "`add_many`"]


def index_of(stored, distance=DISTANCE, **options):
    return filled(partial(unihash.SimHashIndex, distance, **options), stored)


def multi_hash(stored, blocks, distance=DISTANCE):
    bits = 8 * stored[0].nbytes
    peer = faiss.IndexBinaryMultiHash(bits, blocks, bits // blocks)
    peer.nflip = distance // blocks
    return holding(peer, stored)


def scan(stored):
    return holding(faiss.IndexBinaryFlat(8 * stored[0].nbytes), stored)


def strangers(count):
    return np.random.default_rng(1).integers(0, 2**64, count, np.uint64)


def searching(job, index, peers, queries, **details):
    """`peers` is a function that gives the indexes of faiss."""

    def searches():
        rows, radius = packed(queries), index.max_distance + 1
        return {name: partial(peer.range_search, rows, radius) for name, peer in peers().items()}

    ours = partial(index.query_many, queries)
    return Timed(f"`query_many`, {job}", len(queries), ours, searches, same_hits, **details)


@case(
    race={
        "hamming": {"size": [10**4, 10**5, 10**6]},
        "hamming_large": {"size": 10**7, "count": 20_000},
    },
    dashboard={"size": 10**6},
    time=Chart(JOBS, "Batch calls of a SimHashIndex", "ns per fingerprint"),
)
def batches(size, count=50_000):
    """A hit is a query that has a neighbour, and a miss is a random one."""
    stored, queries = neighbours.fingerprints(size, count, DISTANCE)
    builds = {f"faiss, {blocks} blocks": partial(multi_hash, stored, blocks) for blocks in (4, 2)}
    index, peers = index_of(stored), cache(lambda: {name: make() for name, make in builds.items()})

    def details(limit):
        return {"size": size, "targets": {"faiss, 4 blocks": size == 10**6 and limit}}

    yield searching("hits", index, peers, queries, **details(1 / 15))
    yield searching("misses", index, peers, strangers(count), **details(1 / 15))
    yield Value("memory", "bytes", index.stats().nbytes / size, size=size)
    del index, peers
    yield Timed("`add_many`", size, partial(index_of, stored), builds, **details(1 / 4))


@case(race={"hamming": {"size": 10**6}})
def all_pairs(size):
    stored, _ = neighbours.fingerprints(size, 0, DISTANCE)
    listed = stored.tolist()

    def ours():
        return index_of(stored).pairs()

    def agree(pairs, theirs):
        ends = (stored[ids].tolist() for ids in pairs.to_arrays()[:2])
        return set(map(frozenset, zip(*ends, strict=True))) == set(map(frozenset, theirs))

    peers = {
        f"simhash-pybind, {blocks} blocks": partial(simhash.find_all, listed, blocks, DISTANCE)
        for blocks in (4, 5)
    }
    targets = dict.fromkeys(peers, 1 / 8)
    yield Timed("build and list all pairs", size, ours, peers, agree, size=size, targets=targets)


def nearest(what, stored, queries, limit):
    def agree(ours, theirs):
        return np.array_equal(ours.to_arrays()[2], theirs[0].ravel())

    ours = partial(index_of(stored).nearest_many, queries, 10)
    peers, job = {SCAN: partial(scan(stored).search, packed(queries), 10)}, f"ten nearest, {what}"
    return Timed(job, len(queries), ours, peers, agree, "µs", targets={SCAN: limit})


@case(race={"hamming_kinds": {"size": 10**6, "count": 1000}})
def ten_nearest(size, count):
    yield nearest("all far away", neighbours.fingerprints(size, 0)[0], strangers(count), 0.8)
    yield nearest("all within 6 bits", *neighbours.clustered_fingerprints(size, count), 0.1)


# For each kind: its inputs, the distance, the blocks that faiss tries, and our target.
KINDS = {
    "256 bits": (partial(neighbours.wide_fingerprints, distance=31), 31, (16, 11), 0.1),
    "one bit in 8 set": (neighbours.skewed_fingerprints, 6, (), 1.3),
}


@case(
    race={"hamming_kinds": {"kind": list(KINDS), "size": 10**6}},
    dashboard={"kind": list(KINDS), "size": 10**5},
    time=Chart(["query_many", "to_hex", "parse"], "Wide and skewed fingerprints", "ns each"),
)
def fingerprints(kind, size):
    make, distance, blocks, limit = KINDS[kind]
    stored, queries = make(size, 500)
    index = index_of(stored, distance, bits=8 * stored[0].nbytes)

    def peers():
        hashed = {f"faiss, {n} blocks": multi_hash(stored, n, distance) for n in blocks}
        return {SCAN: scan(stored)} | hashed

    details = {"alias": "query_many", "targets": lambda theirs: dict.fromkeys(theirs, limit)}
    yield searching(f"{kind}, distance {distance}", index, peers, queries, unit="µs", **details)
    texts = index.simhash.to_hex(stored)
    yield Timed("to_hex", size, partial(index.simhash.to_hex, stored), raced=False)
    yield Timed("parse", size, partial(index.simhash.parse, texts), raced=False)


@case(
    dashboard={"rotations": [1, 4, 64]},
    miss_rate=Chart("missed", "Near pairs that rotate_and_sort misses", "share missed"),
)
def rotate_and_sort(rotations):
    stored, shifts = neighbours.fingerprints(10**5, 0)[0], range(0, 64, 64 // rotations)
    found = unihash.similarity.rotate_and_sort(stored, DISTANCE, rotations=shifts)
    yield Value("missed", "", 1 - len(found) / len(index_of(stored).pairs()))
