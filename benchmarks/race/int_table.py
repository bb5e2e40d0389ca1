"""IntTable against arraykit, cykhash and pandas, on batches of int64 keys."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite.inputs import random_ints
from unihash import IntTable

SIZES = {"10^6": 10**6, "10^7": 10**7}


class Ours:
    """Like each peer, it maps a key to its position, and `with_misses` gives -1 for no key."""

    def __init__(self, keys, positions, scheme="cuckoo"):
        self.table = IntTable.from_arrays(keys, positions, scheme=scheme, seed=0)

    def hits(self, keys):
        return self.table.get_many(keys)

    def with_misses(self, keys):
        return self.table.get_many(keys, default=-1)


class Arraykit:
    def __init__(self, keys, positions):
        from arraykit import FrozenAutoMap

        self.map = FrozenAutoMap(read_only(keys))

    def hits(self, keys):
        return self.map.get_all(keys)

    def with_misses(self, keys):
        return self.map.get_any(keys)  # it leaves the misses out


class Cykhash:
    def __init__(self, keys, positions):
        from cykhash import Int64toInt64Map_from_buffers

        self.map = Int64toInt64Map_from_buffers(keys, positions)

    def hits(self, keys):
        from cykhash import Int64toInt64Map_to

        values = np.empty(len(keys), np.int64)
        Int64toInt64Map_to(self.map, keys, values, stop_at_unknown=False, default_value=-1)
        return values

    with_misses = hits


class Pandas:
    def __init__(self, keys, positions):
        import pandas as pd

        self.index = pd.Index(keys, copy=False)
        # It builds its table on first use, but answers a few lookups of sorted keys by bisection.
        self.index.get_indexer(keys[: len(keys) // 10 if self.index.is_monotonic_increasing else 2])

    def hits(self, keys):
        return self.index.get_indexer(keys)

    with_misses = hits


PEERS = {"arraykit": Arraykit, "cykhash": Cykhash, "pandas": Pandas}


def read_only(array):
    view = array.view()
    view.flags.writeable = False
    return view


def against_the_best(job, count, seconds, target=None):
    """`seconds` are ours, and then each peer's."""
    theirs, peer = min(zip(seconds[1:], PEERS, strict=False))
    return Result(job, peer, seconds[0] / count * 1e9, theirs / count * 1e9, "ns a key", target)


def race(name, keys, absent, *, has_targets):
    count = len(keys)
    rounds = 5 if count <= 10**6 else 3
    positions = np.arange(count)
    order = np.random.default_rng(1).permutation(count)
    asked = keys[order]
    makers = [partial(kind, keys, positions) for kind in (Ours, *PEERS.values())]
    seconds = best_seconds(*makers, rounds=rounds)
    yield against_the_best(
        f"`from_arrays`, {name}", count, seconds, 1 / 1.3 if has_targets else None
    )

    maps = [make() for make in makers]
    for each in maps:
        assert np.array_equal(each.hits(asked), order)
        assert np.all(np.asarray(each.with_misses(absent[:1000])) == -1)
    pairs = np.zeros(count, np.complex128) + 1  # 16 bytes each, on pages that exist
    jobs = [partial(each.hits, asked) for each in maps]
    *seconds, read = best_seconds(*jobs, partial(pairs.take, order, mode="clip"), rounds=rounds)
    hits = against_the_best(f"`get_many`, {name}", count, seconds, 1 / 4 if has_targets else None)
    yield hits
    if not has_targets:
        return
    yield Result(hits.job, "one random 16-byte read", hits.ours, read / count * 1e9, hits.unit)
    seconds = best_seconds(*(partial(each.with_misses, absent) for each in maps), rounds=rounds)
    yield against_the_best(f"`get_many` of misses, {name}", count, seconds)

    ours, theirs = (
        maps[0].table.nbytes / count,
        (maps[-1].index.memory_usage() - keys.nbytes) / count,
    )
    yield Result(f"IntTable's memory, {name}", "pandas", ours, theirs, "bytes a key", 21 / theirs)
    for scheme in ("hopscotch", "linear") if count <= 10**6 else ():
        other = Ours(keys, positions, scheme)
        assert np.array_equal(other.hits(asked), order)
        seconds = best_seconds(partial(other.hits, asked), *jobs[1:], rounds=rounds)
        yield against_the_best(f"`get_many` by {scheme}, {name}", count, seconds)


def small_build(count=1000, repeats=20):
    from arraykit import FrozenAutoMap

    keys, positions = read_only(random_ints(count)), np.arange(count)

    def build(make, *arrays):
        for _ in range(repeats):
            make(*arrays)

    jobs = (
        partial(build, IntTable.from_arrays, keys, positions),
        partial(build, FrozenAutoMap, keys),
    )
    ours, theirs = (1e9 * seconds / repeats / count for seconds in best_seconds(*jobs, rounds=500))
    return Result("`from_arrays`, 10^3 random keys", "arraykit", ours, theirs, "ns a key", 2)


def run() -> Iterator[Result]:
    for size, count in SIZES.items():
        keys, absent = np.random.default_rng(0).integers(0, 2**63, (2, count))
        yield from race(f"{size} random keys", keys, absent, has_targets=True)
        keys = np.arange(count)
        yield from race(f"{size} sequential keys", keys, keys + count, has_targets=False)
    yield small_build()
