"""The object tables against dict, with the default family."""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.race._harness import Result
from benchmarks.suite.inputs import random_ints, words
from benchmarks.suite.loops import ask_for, fill, look_up
from benchmarks.suite.measuring import best_seconds
from unihash import FKSTable
from unihash._catalog import OBJECT_TABLES

TABLES = list(OBJECT_TABLES.values())
KEY_SETS = {"random ints": lambda count: random_ints(count).tolist(), "words": words}
OPERATIONS = 200_000  # a small table repeats its keys up to this


def shuffled(keys, count):
    order = np.random.default_rng(1).permutation(max(count, len(keys)))[:count] % len(keys)
    return [keys[i] for i in order]


def against_dict(job, jobs, operations, limits, rounds=5, tables=TABLES, size=None):
    """`jobs` are dict's and then each table's, and `limits` are the tables' targets."""
    theirs, *ours = (1e9 * seconds / operations for seconds in best_seconds(*jobs, rounds=rounds))
    for table, time, limit in zip(tables, ours, limits, strict=True):
        details = {"size": size, "variant": table.__name__}
        targets = {"dict": limit} if limit else {}
        yield Result(job, "ns", time, {"dict": theirs}, targets=targets, **details)


def at_size(name, keys, absent, rounds, tables=TABLES) -> Iterator[Result]:
    size, classes = len(keys), [dict, *tables]
    mappings = [fill(mapping_class, keys) for mapping_class in classes]
    hits, misses = shuffled(keys, OPERATIONS), shuffled(absent, OPERATIONS)
    assert all(list(table) == keys for table in mappings)
    assert all(table[key] == 1 for table in mappings for key in hits[:10_000])
    assert not any(key in table for table in mappings for key in misses[:10_000])

    limit = {10**3: 2.0, 10**6: 1.6}.get(size) if name in KEY_SETS else None
    repeats = max(1, OPERATIONS // size)
    for job, step, subjects, argument, operations, limits in [
        ("hit", look_up, mappings, hits, OPERATIONS, [limit] * len(tables)),
        ("miss", ask_for, mappings, misses, OPERATIONS, [None] * len(tables)),
        (
            "insert",
            partial(fill, repeats=repeats),
            classes,
            keys,
            repeats * size,
            [limit and (6.0 if table is FKSTable else 2.0) for table in tables],
        ),
    ]:
        jobs = [partial(step, subject, argument) for subject in subjects]
        yield from against_dict(f"{job}, {name}", jobs, operations, limits, rounds, tables, size)

    theirs = {"dict": sys.getsizeof(mappings[0]) / size}
    for table in mappings[1:]:
        details = {"size": size, "variant": type(table).__name__}
        if limit and size == 10**6:
            details["targets"] = {"dict": 2.5 if isinstance(table, FKSTable) else 1.2}
        yield Result(f"memory, {name}", "bytes", sys.getsizeof(table) / size, theirs, **details)


def on_each_key_set(size, rounds, tables=TABLES) -> Iterator[Result]:
    for name, make_keys in (KEY_SETS | {"dense ints": lambda count: list(range(count))}).items():
        keys = make_keys(size + min(size, OPERATIONS))
        yield from at_size(name, keys[:size], keys[size:], rounds, tables)


def run() -> Iterator[Result]:
    for size in 10, 10**2, 10**3, 10**4, 10**5, 10**6:
        yield from on_each_key_set(size, rounds=7 if size < 10**5 else 4)
