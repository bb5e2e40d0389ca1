"""Factorizing, counting and membership on a column of ints."""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import unihash

from .inputs import KEYS
from .registry import Lazy, Timed, case

fastremap, pd, pl = map(Lazy, ["fastremap", "pandas", "polars"])


def factorizing(label, column):
    def same_codes(ours, theirs):
        return np.array_equal(ours[0], theirs[0] if isinstance(theirs, tuple) else theirs.indices)

    peers = {
        "pandas": partial(pd.factorize, column),
        "pyarrow": pa.array(column).dictionary_encode,
        "fastremap": partial(fastremap.renumber, column, start=0, preserve_zero=False),
    }
    ours, targets = partial(unihash.factorize, column), {"pandas": 1, "pyarrow": 1}
    return Timed(f"`factorize`, {label}", len(column), ours, peers, same_codes, targets=targets)


def counting(label, column, is_dense):
    def ours():
        table = unihash.IntTable()
        table.increment_many(column)
        return table.to_arrays()

    def by_numpy():
        if not is_dense:
            return np.unique(column, return_counts=True)
        counts = np.bincount(column)
        return (keys := np.flatnonzero(counts)), counts[keys]

    def in_order(keys, counts):
        return np.array([keys, counts], np.int64)[:, np.argsort(keys)]

    def same_counts(ours, theirs):
        return np.array_equal(in_order(*ours), in_order(*theirs))

    array, series = pa.array(column), pl.Series(column)
    peers = {
        "fastremap": partial(fastremap.unique, column, return_counts=True),
        "NumPy": by_numpy,
        "pyarrow": lambda: pc.value_counts(array).flatten(),
        "polars": lambda: series.value_counts().get_columns(),
    }
    return Timed(f"count, {label}", len(column), ours, peers, same_counts)


def membership(label, column, wanted):
    def ours():
        return unihash.IntTable.from_arrays(wanted, 0).contains_many(column)

    peers = {
        "NumPy": partial(np.isin, column, wanted),
        "pandas": partial(pd.Series(column).isin, wanted),
        "pyarrow": partial(pc.is_in, pa.array(column), pa.array(wanted)),
        "polars": partial(pl.Series(column).is_in, pl.Series(wanted).implode()),
    }
    return Timed(f"membership, {label}", len(column), ours, peers, np.array_equal)


@case(
    race={"int_columns": {"distinct": [10**3, 10**6], "kind": ["random", "dense"], "rows": 10**7}}
)
def int_columns(distinct, kind, rows):
    rng, pool = np.random.default_rng(2), KEYS[f"{kind} ints"](distinct)
    label, column = f"{distinct:,} {kind} values", rng.choice(pool, rows)
    yield factorizing(label, column)
    yield counting(label, column, kind == "dense")
    yield membership(label, column, rng.choice(pool, distinct // 2, replace=False))
