"""The object tables against dict, with the default family."""

import sys
from collections.abc import Iterator
from functools import partial

import attrs
import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite.inputs import random_ints, words
from unihash import FKSTable
from unihash._catalog import OBJECT_TABLES

TABLES = list(OBJECT_TABLES.values())
KEY_SETS = {"ints": lambda count: random_ints(count).tolist(), "words": words}
OPERATIONS = 10**6  # a small table repeats its keys up to this


def fill(mapping_class, keys, repeats=1):
    for _ in range(repeats):
        mapping = mapping_class()
        for key in keys:
            mapping[key] = key
    return mapping


def look_up(mapping, keys):
    for key in keys:
        mapping[key]


def shuffled(keys, count):
    order = np.random.default_rng(1).permutation(count) % len(keys)
    return [keys[i] for i in order]


def against_dict(job, jobs, operations, targets, rounds=5) -> Iterator[Result]:
    """`jobs` are dict's and then each table's."""
    theirs, *ours = (1e9 * seconds / operations for seconds in best_seconds(*jobs, rounds=rounds))
    for table, time, target in zip(TABLES, ours, targets, strict=True):
        yield Result(f"`{table.__name__}`: {job}", "dict", time, theirs, "ns", target)


def race(name, keys, rounds=5) -> Iterator[Result]:
    size, classes = len(keys), [dict, *TABLES]
    operations = max(size, OPERATIONS)
    label = f"{size:,} {name}"
    mappings = [fill(mapping_class, keys) for mapping_class in classes]
    assert all(list(table.items()) == list(mappings[0].items()) for table in mappings[1:])
    queries = shuffled(keys, operations)
    assert all(table[key] is key for table in mappings for key in queries[: 10**5])

    lookups = [partial(look_up, mapping, queries) for mapping in mappings]
    limit = {10**3: 2.0, 10**6: 1.6}.get(size) if name in KEY_SETS else None
    rows = list(
        against_dict(f"`t[k]`, {label}", lookups, operations, [limit] * len(TABLES), rounds)
    )
    yield from rows
    if limit:
        best = min(rows, key=lambda row: row.ours)
        target = 1.5 if size == 10**3 else 1.1
        yield attrs.evolve(best, job=f"the quickest table: `t[k]`, {label}", target=target)

    fills = [partial(fill, mapping_class, keys, operations // size) for mapping_class in classes]
    limits = [limit and (6.0 if table is FKSTable else 2.0) for table in TABLES]
    yield from against_dict(f"`t[k] = v` from empty, {label}", fills, operations, limits, rounds)

    if size >= 10**5 and name in KEY_SETS:
        theirs = sys.getsizeof(mappings[0]) / size
        for table in mappings[1:]:
            ours, job = sys.getsizeof(table) / size, f"`{type(table).__name__}`: memory, {label}"
            target = limit and (2.5 if isinstance(table, FKSTable) else 1.2)
            yield Result(job, "dict", ours, theirs, "bytes a key", target)


def run() -> Iterator[Result]:
    for size, rounds in (10**3, 15), (10**6, 4):
        for name, make_keys in KEY_SETS.items():
            yield from race(name, make_keys(size), rounds)
        yield from race("consecutive ints", list(range(size)), rounds)
