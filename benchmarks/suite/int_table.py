"""IntTable against arraykit, cykhash and pandas, on batches of int64 keys."""

import time
from collections import namedtuple
from functools import cache, partial

import numpy as np

import unihash

from .loops import look_up
from .measuring import in_new_process, peak_gigabytes
from .registry import Chart, Lazy, Timed, Value, case

arraykit, cykhash, pd = map(Lazy, ["arraykit", "cykhash", "pandas"])

KINDS = ["random", "dense"]
SCHEMES = ["cuckoo", "hopscotch", "linear"]
JOBS = ["from_arrays", "hits", "misses", "counting", "t[k]"]


# Each library maps a key to its position. `with_misses` gives -1 for a key that is not there.
Map = namedtuple("Map", ["table", "hits", "with_misses"])


def by_unihash(keys, positions, scheme="cuckoo"):
    table = unihash.IntTable.from_arrays(keys, positions, scheme=scheme, seed=0)
    return Map(table, table.get_many, partial(table.get_many, default=-1))


def by_arraykit(keys, positions):
    read_only = keys.view()
    read_only.flags.writeable = False
    table = arraykit.FrozenAutoMap(read_only)
    return Map(table, table.get_all, table.get_any)  # it leaves the misses out


def by_cykhash(keys, positions):
    def get(asked):
        values = np.empty(len(asked), np.int64)
        cykhash.Int64toInt64Map_to(table, asked, values, stop_at_unknown=False, default_value=-1)
        return values

    table = cykhash.Int64toInt64Map_from_buffers(keys, positions)
    return Map(table, get, get)


def by_pandas(keys, positions):
    index = pd.Index(keys, copy=False)
    # It builds its table on first use, but answers a few lookups of sorted keys by bisection.
    index.get_indexer(keys[: len(keys) // 10 if index.is_monotonic_increasing else 2])
    return Map(index, index.get_indexer, index.get_indexer)


PEERS = {"arraykit": by_arraykit, "cykhash": by_cykhash, "pandas": by_pandas}


def all_missing(*answers):
    return all(np.all(np.asarray(answer) == -1) for answer in answers)


@case(
    race={"int_table": {"size": [10**power for power in range(3, 8)], "keys": KINDS}},
    dashboard={"scheme": SCHEMES, "keys": KINDS, "size": 10**6},
    time=Chart(JOBS, "IntTable of a million keys", "ns per key", version=3),
    memory=Chart("memory", "Memory of an IntTable", "bytes per key", version=3),
)
def int_tables(keys, size, scheme="cuckoo"):
    rng, positions = np.random.default_rng(0), np.arange(size)
    stored, absent = rng.integers(0, 2**63, (2, size))
    if keys == "dense":
        stored, absent = np.arange(size), size + rng.permutation(size)
    order = np.random.default_rng(1).permutation(size)
    asked, has_targets = stored[order], keys == "random" and size >= 10**6
    builds = {name: partial(peer, stored, positions) for name, peer in PEERS.items()}
    maps = cache(lambda: {name: build() for name, build in builds.items()})

    def timed(job, alias, *sides, limit=None):
        details = {"size": size, "targets": dict.fromkeys(PEERS, limit) if has_targets else {}}
        rounds = min(300, max(4, 10**7 // size))
        return Timed(f"{job}, {keys} ints", size, *sides, alias=alias, rounds=rounds, **details)

    def lookups(ours, call, queries):
        def peers():
            return {name: partial(getattr(each, call), queries) for name, each in maps().items()}

        return partial(getattr(ours, call), queries), peers

    build = partial(by_unihash, stored, positions, scheme)
    yield timed("build", "from_arrays", build, builds, limit=1 / 1.3)
    ours = build()
    assert np.array_equal(ours.hits(asked), order)
    yield timed("hit", "hits", *lookups(ours, "hits", asked), np.array_equal, limit=1 / 4)
    yield timed("miss", "misses", *lookups(ours, "with_misses", absent), all_missing)
    yield Value(
        f"memory, {keys} ints",
        "bytes",
        ours.table.nbytes / size,
        lambda: {"pandas": (maps()["pandas"].table.memory_usage() - stored.nbytes) / size},
        alias="memory",
        size=size,
        targets=lambda peers: {"pandas": has_targets and 21 / peers["pandas"]},
    )
    for other in SCHEMES[1:] if (keys, size, scheme) == ("random", 10**6, "cuckoo") else ():
        sides = lookups(by_unihash(stored, positions, other), "hits", asked)
        yield timed(f"hit by {other}", "", *sides, np.array_equal)

    empty = partial(unihash.IntTable, scheme=scheme, seed=0)
    repeated, few = np.tile(stored[: size // 10], 10), asked[:50_000].tolist()
    yield Timed("counting", size, lambda: empty().add_many(repeated), raced=False)
    yield Timed("t[k]", len(few), partial(look_up, ours.table, few), raced=False)


def alone(kind, size):
    """The seconds to build, the ns of a hit, and the peak GB, with the input's 16 bytes a key."""
    positions = np.arange(size)
    keys = positions * 0x2545F4914F6CDD1D  # odd, so the products are distinct
    order = np.random.default_rng(0).integers(0, size, size // 10)
    asked = keys[order]
    kind(keys[:9], positions[:9])  # imports, outside the clock
    start = time.perf_counter()
    table = kind(keys, positions)
    built = time.perf_counter()
    found = table.hits(asked)
    done = time.perf_counter()
    assert np.array_equal(found, order)
    return built - start, (done - built) / len(asked) * 1e9, peak_gigabytes()


@case(race={"int_table_large": {"size": 10**8}})
def at_scale(size):
    """Each side has a process of its own. It needs about 8 GB."""
    figures = [in_new_process(alone, kind, size) for kind in (by_unihash, by_pandas)]
    jobs = {"build": "s", "hit": "ns", "peak memory with the input": "GB"}
    for (job, unit), ours, theirs in zip(jobs.items(), *figures, strict=True):
        yield Value(f"`IntTable`: {job}", unit, ours, {"pandas": theirs})
