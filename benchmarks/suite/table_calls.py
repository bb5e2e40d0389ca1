"""Small tables, and the calls on many keys at once."""

import random
import sys
from functools import partial

import unihash

from . import inputs
from .measuring import Figures, tracker, unless_too_old
from .table_grid import OUR_TABLES

BATCH = 200_000
REPEATS = 1000
SMALL = {"table": ["dict", *OUR_TABLES], "keys": [0, 8, 100]}


def _use_briefly(make, keys):
    for _ in range(REPEATS):
        table = make()
        for key in keys:
            table[key] = key
        for key in keys:
            table[key]
    return table


def _batch_jobs(table_class, keys, asked):
    table = table_class.fromkeys(keys, seed=0)
    return {
        "set_many": lambda: table_class(seed=0).set_many(keys, keys),
        "get_many": lambda: table.get_many(asked),
        "copy": lambda: table.copy(),
        "to_dict": lambda: table.to_dict(),
    }


class SmallTables:
    def setup_cache(self):
        figures = Figures()
        for name in SMALL["table"]:
            with unless_too_old():
                make = dict if name == "dict" else getattr(unihash, name)
                for size in SMALL["keys"]:
                    job = partial(_use_briefly, make, inputs.words(size))
                    figures.time(("time", name, size), job, REPEATS)
                    figures["bytes", name, size] = sys.getsizeof(job())
        return figures

    track_time = tracker("time", "Make, fill and read a small table", "ns", **SMALL)
    track_bytes = tracker("bytes", "Memory of a small table", "bytes", **SMALL)


class Batches:
    def setup_cache(self):
        figures, keys = Figures(), inputs.words(BATCH)
        asked = random.Random(0).sample(keys, BATCH)
        for name in OUR_TABLES:
            with unless_too_old():
                for call, job in _batch_jobs(getattr(unihash, name), keys, asked).items():
                    figures.time(("time", name, call), job, BATCH)
        return figures

    track_time = tracker(
        "time",
        "Batch calls on 200,000 words",
        "ns per key",
        table=OUR_TABLES,
        call=["set_many", "get_many", "copy", "to_dict"],
    )
