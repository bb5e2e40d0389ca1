"""IntTable's batch calls, one-key calls and memory."""

import timeit

import numpy as np

from unihash import IntTable

from . import inputs

COUNT = 10**6
SINGLES = 50_000
SCHEMES = ("cuckoo", "hopscotch", "linear")
JOBS = ("from_arrays", "hits", "misses", "counting", "t[k]")


def _measure(scheme, keys, absent):
    table = IntTable.from_arrays(keys, keys, scheme=scheme, seed=0)
    asked = np.random.default_rng(0).permutation(keys)
    repeated, few = np.tile(keys[: COUNT // 10], 10), asked[:SINGLES].tolist()
    jobs = (
        lambda: IntTable.from_arrays(keys, keys, scheme=scheme, seed=0),
        lambda: table.get_many(asked),
        lambda: table.get_many(absent, default=-1),
        lambda: IntTable(scheme=scheme, seed=0).add_many(repeated),
        lambda: [table[key] for key in few],
    )
    figures = {"bytes": table.nbytes / COUNT}
    for name, job in zip(JOBS, jobs, strict=True):
        seconds = min(timeit.repeat(job, number=1, repeat=3))
        figures[name] = 1e9 * seconds / (SINGLES if name == "t[k]" else COUNT)
    return figures


class IntTables:
    version = "1"

    def setup_cache(self):
        keys, absent = np.split(inputs.random_ints(2 * COUNT), 2)
        figures = {scheme: _measure(scheme, keys, absent) for scheme in SCHEMES}
        return figures | {"sequential": _measure("cuckoo", *np.split(np.arange(2 * COUNT), 2))}

    def track_time(self, figures, scheme, job):
        return figures[scheme][job]

    track_time.params = (SCHEMES, JOBS)
    track_time.param_names = ("scheme", "job")
    track_time.unit = "ns a key"

    def track_sequential_hits(self, figures):
        return figures["sequential"]["hits"]

    track_sequential_hits.unit = "ns a key"

    def track_memory(self, figures):
        return figures["cuckoo"]["bytes"]

    track_memory.unit = "bytes a key"
