"""Factorizing, counting and membership on a column of ten million ints."""

from collections.abc import Iterator
from functools import partial

import fastremap
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from benchmarks.race._harness import Result, timed
from benchmarks.suite.inputs import random_ints
from unihash import IntTable, factorize

ROWS = 10**7


def factorizing(label, column, limit) -> Result:
    peers = {
        "pandas": partial(pd.factorize, column),
        "pyarrow": pa.array(column).dictionary_encode,
        "fastremap": partial(fastremap.renumber, column, start=0, preserve_zero=False),
    }
    codes = factorize(column)[0]
    answers = peers["pandas"]()[0], peers["pyarrow"]().indices, peers["fastremap"]()[0]
    assert all(np.array_equal(codes, answer) for answer in answers)
    targets = {"pandas": limit, "pyarrow": limit}
    return timed(f"`factorize`, {label}", ROWS, partial(factorize, column), peers, targets=targets)


def counting(label, column, is_dense) -> Result:
    def ours():
        table = IntTable()
        table.increment_many(column)
        return table.to_arrays()

    def by_numpy():
        if not is_dense:
            return np.unique(column, return_counts=True)
        counts = np.bincount(column)
        return (keys := np.flatnonzero(counts)), counts[keys]

    def in_order(keys, counts):
        return np.array([keys, counts], np.int64)[:, np.argsort(keys)]

    peers = {
        "fastremap": partial(fastremap.unique, column, return_counts=True),
        "NumPy": by_numpy,
        "pyarrow": lambda array=pa.array(column): pc.value_counts(array).flatten(),  # noqa: B008
        "polars": lambda series=pl.Series(column): series.value_counts().get_columns(),  # noqa: B008
    }
    expected = in_order(*ours())
    assert all(np.array_equal(in_order(*peer()), expected) for peer in peers.values())
    return timed(f"count, {label}", ROWS, ours, peers)


def membership(label, column, wanted) -> Result:
    def ours():
        return IntTable.from_arrays(wanted, 0).contains_many(column)

    peers = {
        "NumPy": partial(np.isin, column, wanted),
        "pandas": partial(pd.Series(column).isin, wanted),
        "pyarrow": partial(pc.is_in, pa.array(column), pa.array(wanted)),
        "polars": partial(pl.Series(column).is_in, pl.Series(wanted).implode()),
    }
    expected = ours()
    assert all(np.array_equal(peer(), expected) for peer in peers.values())
    return timed(f"membership, {label}", ROWS, ours, peers)


def run() -> Iterator[Result]:
    for distinct in 10**3, 10**6:
        for kind, pool in ("random", random_ints(distinct)), ("dense", np.arange(distinct)):
            rng, label = np.random.default_rng(2), f"{distinct:,} {kind} values"
            column = rng.choice(pool, ROWS)
            yield factorizing(label, column, limit=1)
            yield counting(label, column, kind == "dense")
            yield membership(label, column, rng.choice(pool, distinct // 2, replace=False))
