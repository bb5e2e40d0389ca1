"""Queries on two threads, against the same on one."""

import functools
from collections.abc import Iterator

import numpy as np

from benchmarks.race._harness import Result, timed
from benchmarks.race._indexes import filled
from benchmarks.suite.indexes import CASES

CORES = 2
PEER = "one thread"


def run() -> Iterator[Result]:
    for name, case in CASES.items():
        index, stored, queries = case()
        queries = np.concatenate([queries] * 10)
        jobs = [functools.partial(filled(index, stored).query_many, queries, threads=2)]
        jobs.append(functools.partial(index.query_many, queries))
        assert all(map(np.array_equal, *(job().to_arrays() for job in jobs)))
        peers, targets = {PEER: jobs[1]}, {PEER: 0.6}
        yield timed(f"`{name}`", len(queries), jobs[0], peers, rounds=9, targets=targets)
