"""Fills a table under a family, and reads its probes, without turning quadratic."""

import contextlib
import statistics
from collections.abc import Sequence
from typing import Any

import attrs

from unihash._hashing.family import rounded_buckets
from unihash._hashing.function import draw_compiled
from unihash.experiments._choices import TableMaker
from unihash.experiments._filling import largest_fillable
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


def crowding(family: HashFamily, keys: Any, seed: int) -> float:
    """The keys in the bucket of a key, on average, with about as many buckets as keys."""
    buckets = rounded_buckets(family, len(keys))
    pairs, _ = count_collisions(draw_compiled(family, buckets, seed).many(keys), buckets)
    return 1 + 2 * pairs / len(keys)


def measure_table(
    row: TableResult, make: TableMaker, family: HashFamily, keys: list[Any], seeds: Sequence[int]
) -> TableResult:
    """`row` with the counts of one table for each seed, or of the first that collapses."""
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
    half = None if builds[0].collapsed else _at_half_load(make, family, keys, seeds[-1])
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
        probes_at_half_load=half,
    )


def _build(table: Table[Any, int], family: HashFamily, keys: list[Any], seed: int) -> _Build:
    """Inserts in stages that double, and stops after one that ends in collapse."""
    checks = [_FIRST_CHECK << i for i in range(((len(keys) - 1) // _FIRST_CHECK).bit_length())]
    size = 0
    for stop in (*checks, len(keys)):
        table.set_many(keys[size:stop], 0)
        size, stats = stop, table.stats()
        if collapsed := _has_collapsed(stats, family, keys[:size], seed):
            break
    return _Build(size, stats, collapsed)


def _has_collapsed(stats: TableStats, family: HashFamily, stored: list[Any], seed: int) -> bool:
    # For a table that reports no probes, chains of the same keys stand in.
    probes = stats.mean_probes or (1 + crowding(family, stored, seed)) / 2
    return probes > MAX_MEAN_PROBES or stats.overflow > max(MAX_MEAN_PROBES, len(stored) // 20)


def _at_half_load(make: TableMaker, family: HashFamily, keys: list[Any], seed: int) -> float | None:
    """None for a table that cannot be held at that load, or too few keys to bring it there."""
    with contextlib.suppress(TypeError, ValueError):
        capacity, slots = largest_fillable(make, family, keys, 0.5)
        table = make(family=family, seed=seed, capacity=capacity, max_load=0.5)
        stats = _build(table, family, keys[: max(1, slots // 2)], seed).stats
        if abs(stats.load_factor - 0.5) <= 1 / slots:
            return stats.mean_probes or None
    return None
