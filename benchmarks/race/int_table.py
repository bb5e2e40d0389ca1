"""IntTable against arraykit, cykhash and pandas, on batches of int64 keys."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.race._harness import Result, timed
from unihash import IntTable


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


def compare(kind, keys, absent) -> Iterator[Result]:
    size, positions = len(keys), np.arange(len(keys))
    order = np.random.default_rng(1).permutation(size)
    asked, has_targets = keys[order], kind == "random" and size >= 10**6

    def against_peers(job, ours, peers, limit=None, **details):
        targets = dict.fromkeys(peers, limit) if limit and has_targets else {}
        details |= {"rounds": min(300, max(4, 10**7 // size)), "size": size, "targets": targets}
        return timed(f"{job}, {kind} ints", size, ours, peers, **details)

    builds = {name: partial(peer, keys, positions) for name, peer in PEERS.items()}
    yield against_peers("build", partial(Ours, keys, positions), builds, 1 / 1.3)

    ours, maps = Ours(keys, positions), {name: build() for name, build in builds.items()}
    for each in ours, *maps.values():
        assert np.array_equal(each.hits(asked), order)
        assert np.all(np.asarray(each.with_misses(absent[:1000])) == -1)
    hits = {name: partial(each.hits, asked) for name, each in maps.items()}
    yield against_peers("hit", partial(ours.hits, asked), hits, 1 / 4)
    misses = {name: partial(each.with_misses, absent) for name, each in maps.items()}
    yield against_peers("miss", partial(ours.with_misses, absent), misses)

    theirs = (maps["pandas"].index.memory_usage() - keys.nbytes) / size
    details = {"size": size, "targets": {"pandas": 21 / theirs} if has_targets else {}}
    mine = ours.table.nbytes / size
    yield Result(f"memory, {kind} ints", "bytes", mine, {"pandas": theirs}, **details)
    for scheme in ("hopscotch", "linear") if has_targets and size == 10**6 else ():
        other = Ours(keys, positions, scheme)
        assert np.array_equal(other.hits(asked), order)
        yield against_peers(f"hit by {scheme}", partial(other.hits, asked), hits)


def run() -> Iterator[Result]:
    for size in 10**3, 10**4, 10**5, 10**6, 10**7:
        rng = np.random.default_rng(0)
        yield from compare("random", *rng.integers(0, 2**63, (2, size)))
        yield from compare("dense", np.arange(size), size + rng.permutation(size))
