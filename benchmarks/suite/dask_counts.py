"""The manual's recipe for counting a Dask frame, beside Dask's own, on two worker processes."""

from functools import partial

import numpy as np

import unihash

from .registry import Lazy, Timed, case
from .typed_keys import pairs_of

dask, dd, distributed, pd = map(Lazy, ["dask", "dask.dataframe", "distributed", "pandas"])

PARTITIONS, PARTS = 8, 4


def counted(frame):
    table = unihash.ArrayTable()
    table.increment_many(frame)
    return table.partition(PARTS)


def merged(*tables):
    total = unihash.ArrayTable()
    for table in tables:
        total.merge(table)
    return total


@case(race={"dask_counts": {"distinct": [10**3, 10**6], "rows": 16 * 10**6}}, cores=2)
def dask_counts(distinct, rows):
    numbers = np.random.default_rng(0).integers(0, distinct, rows)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(**options, silence_logs="ERROR"):
        frame = dd.from_pandas(pd.DataFrame(pairs_of(numbers)), PARTITIONS).persist()
        distributed.wait(frame)

        def ours():
            parts = [dask.delayed(counted, nout=PARTS)(each) for each in frame.to_delayed()]
            return dask.compute(*(dask.delayed(merged)(*same) for same in zip(*parts, strict=True)))

        def same_counts(ours, theirs):
            counts = np.concatenate([table.to_arrays()[1] for table in ours])
            return np.array_equal(np.sort(counts), np.sort(theirs))

        theirs = partial(frame.groupby("a")["b"].value_counts, split_out=PARTS)
        peers = {"Dask's `value_counts`": lambda: theirs().compute()}
        yield Timed(f"count pairs, {distinct:,} distinct", rows, ours, peers, same_counts, rounds=3)
