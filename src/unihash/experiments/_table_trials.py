"""Fills a table under a family, and reads its probes and times, without turning quadratic."""

import statistics
import time
from collections.abc import Sequence
from typing import Any

import attrs

from unihash._hashing.family import rounded_buckets
from unihash._hashing.function import draw_compiled
from unihash.experiments._choices import TableMaker
from unihash.experiments._results import TableResult
from unihash.experiments._statistics import count_collisions
from unihash.families import HashFamily
from unihash.tables import Table, TableStats

MAX_MEAN_PROBES = 32
_FIRST_CHECK = 256


@attrs.frozen
class _Build:
    size: int
    stats: TableStats
    collapsed: bool
    ns_per_insert: float
    ns_per_hit: float
    ns_per_miss: float


def crowding(family: HashFamily, keys: Any, seed: int) -> float:
    """The keys in the bucket of a key, on average, with about as many buckets as keys."""
    buckets = rounded_buckets(family, len(keys))
    pairs, _ = count_collisions(draw_compiled(family, buckets, seed).many(keys), buckets)
    return 1 + 2 * pairs / len(keys)


def measure_table(
    row: TableResult, make: TableMaker, family: HashFamily, keys: list[Any], seeds: Sequence[int]
) -> TableResult:
    """`row` with the figures of one table for each seed, or of the first that collapses."""
    builds: list[_Build] = []
    for seed in seeds:
        builds.append(_build(make(family=family, seed=seed), family, keys, seed))
        if builds[-1].collapsed:
            builds = builds[-1:]
            break
    size, stats = builds[0].size, [build.stats for build in builds]
    # A table that does not know a figure leaves it at 0, which only these two can truly be.
    knows_probes = any(each.max_probes or each.mean_probes for each in stats)
    rehashes = statistics.fmean(each.rehashes for each in stats)
    overflow = max(each.overflow for each in stats)
    return attrs.evolve(
        row,
        size=size,
        builds=len(builds),
        collapsed=builds[0].collapsed,
        load_factor=statistics.fmean(each.load_factor for each in stats) or None,
        mean_probes=statistics.fmean(each.mean_probes for each in stats) or None,
        max_probes=max(each.max_probes for each in stats) or None,
        rehashes=rehashes if knows_probes else rehashes or None,
        overflow=overflow if knows_probes else overflow or None,
        bytes_per_key=statistics.fmean(each.nbytes for each in stats) / size or None,
        ns_per_insert=min(build.ns_per_insert for build in builds),
        ns_per_hit=min(build.ns_per_hit for build in builds),
        ns_per_miss=min(build.ns_per_miss for build in builds),
    )


def _build(table: Table[Any, int], family: HashFamily, keys: list[Any], seed: int) -> _Build:
    """Inserts in stages that double, and stops after one that ends in collapse.

    The last eighth of the keys serve as the misses before they go in, so that misses are of the
    same kind as hits, and within the family's domain.
    """
    held_back = len(keys) - max(1, len(keys) // 8)
    checks = [_FIRST_CHECK << i for i in range(((held_back - 1) // _FIRST_CHECK).bit_length())]
    size, inserting, ns_per_miss = 0, 0, None
    for stop in (*checks, held_back, len(keys)):
        inserting += _time_inserts(table, keys[size:stop])
        size, stats = stop, table.stats()
        collapsed = _has_collapsed(stats, family, keys[:size], seed)
        if ns_per_miss is None and (collapsed or size == held_back):
            absent = keys[held_back : held_back + size]
            ns_per_miss = _time_misses(table, absent) / len(absent)
        if collapsed:
            break
    assert ns_per_miss is not None
    ns_per_hit = _time_hits(table, keys[:size]) / size
    return _Build(size, stats, collapsed, inserting / size, ns_per_hit, ns_per_miss)


def _has_collapsed(stats: TableStats, family: HashFamily, stored: list[Any], seed: int) -> bool:
    # For a table that reports no probes, chains of the same keys stand in.
    probes = stats.mean_probes or (1 + crowding(family, stored, seed)) / 2
    return probes > MAX_MEAN_PROBES or stats.overflow > max(MAX_MEAN_PROBES, len(stored) // 20)


def _time_inserts(table: Table[Any, int], keys: list[Any]) -> int:
    start = time.perf_counter_ns()
    for key in keys:
        table[key] = 0
    return time.perf_counter_ns() - start


def _time_hits(table: Table[Any, int], keys: list[Any]) -> int:
    start = time.perf_counter_ns()
    for key in keys:
        table[key]
    return time.perf_counter_ns() - start


def _time_misses(table: Table[Any, int], keys: list[Any]) -> int:
    start = time.perf_counter_ns()
    for key in keys:
        if key in table:
            raise LookupError("it finds a key that was never stored")
    return time.perf_counter_ns() - start
