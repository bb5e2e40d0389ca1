"""Queries on two threads, against the same on one."""

import functools
from collections.abc import Iterator

import numpy as np

from benchmarks.race._harness import Result, best_seconds
from benchmarks.race._indexes import filled
from benchmarks.suite.indexes import CASES

CORES = 2


def run() -> Iterator[Result]:
    for name, case in CASES.items():
        index, stored, queries = case()
        queries = np.concatenate([queries] * 10)
        jobs = [functools.partial(filled(index, stored).query_many, queries, threads=2)]
        jobs.append(functools.partial(index.query_many, queries))
        assert all(map(np.array_equal, *(job().to_arrays() for job in jobs)))
        costs = (1e9 * each / len(queries) for each in best_seconds(*jobs, rounds=9))
        yield Result(f"{name}.query_many, 2 threads", "1 thread", *costs, "ns a query", 0.6)
