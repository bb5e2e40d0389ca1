"""StrTable's batch calls, one-key calls and memory, and `factorize`."""

import numpy as np
import pyarrow as pa

import unihash

from . import inputs
from .measuring import Figures, tracker, unless_too_old

COUNT = 500_000
SINGLES = 50_000
KEY_SETS = ("words", "urls")
JOBS = ("from_arrays", "hits", "misses", "factorize", "factorize 1,000", "to_arrays", "t[k]")


def _measure(figures, kind, keys, absent):
    rng = np.random.default_rng(0)
    table = unihash.StrTable.from_arrays(keys, 0, seed=0)
    asked, repeated = keys.take(rng.permutation(COUNT)), keys.take(rng.integers(0, 1000, COUNT))
    few = asked[:SINGLES].to_pylist()
    jobs = (
        lambda: unihash.StrTable.from_arrays(keys, 0, seed=0),
        lambda: table.get_many(asked),
        lambda: table.get_many(absent, default=-1),
        lambda: unihash.factorize(keys),
        lambda: unihash.factorize(repeated),
        table.to_arrays,
        lambda: [table[key] for key in few],
    )
    for name, job in zip(JOBS, jobs, strict=True):
        figures.time(("time", name, kind), job, SINGLES if name == "t[k]" else COUNT)
    key_bytes = sum(map(len, keys.cast(pa.binary()).tolist()))
    figures["bytes", kind] = (table.nbytes - key_bytes) / COUNT


class StrTables:
    def setup_cache(self):
        figures, columns = Figures(), (pa.array(inputs.words(2 * COUNT)), inputs.urls(2 * COUNT))
        for kind, keys in zip(KEY_SETS, columns, strict=True):
            with unless_too_old():
                _measure(figures, kind, keys[:COUNT], keys[COUNT:])
        return figures

    track_time = tracker(
        "time", "StrTable of 500,000 keys", "ns per key", version=2, job=JOBS, keys=KEY_SETS
    )
    track_memory = tracker(
        "bytes", "Memory of a StrTable beside its text", "bytes per key", version=2, keys=KEY_SETS
    )
