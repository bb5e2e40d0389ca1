"""IntTable's batch calls, one-key calls and memory."""

import numpy as np

import unihash

from . import inputs
from .measuring import Figures, tracker, unless_too_old

COUNT = 10**6
SINGLES = 50_000
SCHEMES = ("cuckoo", "hopscotch", "linear")
KINDS = ("random", "dense")
JOBS = ("from_arrays", "hits", "misses", "counting", "t[k]")


def _measure(figures, kind, scheme, keys, absent):
    def build():
        return unihash.IntTable.from_arrays(keys, keys, scheme=scheme, seed=0)

    table, asked = build(), np.random.default_rng(0).permutation(keys)
    repeated, few = np.tile(keys[: COUNT // 10], 10), asked[:SINGLES].tolist()
    jobs = (
        build,
        lambda: table.get_many(asked),
        lambda: table.get_many(absent, default=-1),
        lambda: unihash.IntTable(scheme=scheme, seed=0).add_many(repeated),
        lambda: [table[key] for key in few],
    )
    for name, job in zip(JOBS, jobs, strict=True):
        figures.time(("time", name, scheme, kind), job, SINGLES if name == "t[k]" else COUNT)
    figures["bytes", scheme] = table.nbytes / COUNT


class IntTables:
    def setup_cache(self):
        figures, key_sets = Figures(), (inputs.random_ints(2 * COUNT), np.arange(2 * COUNT))
        for kind, ints in zip(KINDS, key_sets, strict=True):
            for scheme in SCHEMES:
                with unless_too_old():
                    _measure(figures, kind, scheme, *np.split(ints, 2))
        return figures

    track_time = tracker(
        "time",
        "IntTable of a million keys",
        "ns per key",
        version=2,
        job=JOBS,
        scheme=SCHEMES,
        keys=KINDS,
    )
    track_memory = tracker(
        "bytes", "Memory of an IntTable", "bytes per key", version=2, scheme=SCHEMES
    )
