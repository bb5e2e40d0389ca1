"""StrTable's batch calls, one-key calls and memory, and `factorize`."""

import timeit

import numpy as np
import pyarrow as pa

import unihash

from . import inputs

COUNT = 500_000
SINGLES = 50_000
KEY_SETS = ("words", "urls")
JOBS = ("from_arrays", "hits", "misses", "factorize", "factorize 1,000", "to_arrays", "t[k]")


def _measure(keys, absent):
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
    figures = {"bytes": (table.nbytes - sum(map(len, keys.cast(pa.binary()).tolist()))) / COUNT}
    for name, job in zip(JOBS, jobs, strict=True):
        seconds = min(timeit.repeat(job, number=1, repeat=3))
        figures[name] = 1e9 * seconds / (SINGLES if name == "t[k]" else COUNT)
    return figures


class StrTables:
    version = "1"

    def setup_cache(self):
        columns = pa.array(inputs.words(2 * COUNT)), inputs.urls(2 * COUNT)
        return {
            name: _measure(keys[:COUNT], keys[COUNT:])
            for name, keys in zip(KEY_SETS, columns, strict=True)
        }

    def track_time(self, figures, keys, job):
        return figures[keys][job]

    track_time.params = (KEY_SETS, JOBS)
    track_time.param_names = ("keys", "job")
    track_time.unit = "ns a key"

    def track_memory(self, figures):
        return figures["words"]["bytes"]

    track_memory.unit = "bytes a key, beside its own"
