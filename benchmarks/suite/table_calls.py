"""Small tables, and the calls on many keys at once."""

import random
import sys
import timeit

import unihash

from . import inputs
from .table_grid import TABLES

BATCH = 200_000


def _nanoseconds(job, number):
    return 1e9 * min(timeit.repeat(job, number=number, repeat=3)) / number


class SmallTables:
    version = "1"
    params = ([*TABLES, "dict"], [0, 8, 100])
    param_names = ("table", "keys")

    def setup(self, table, size):
        self.make, self.keys = getattr(unihash, table, dict), inputs.words(size)

    def used_briefly(self):
        table = self.make()
        for key in self.keys:
            table[key] = key
        for key in self.keys:
            table[key]
        return table

    def track_time(self, *params):
        return _nanoseconds(self.used_briefly, 2000)

    track_time.unit = "ns a table"

    def track_bytes(self, *params):
        return sys.getsizeof(self.used_briefly())

    track_bytes.unit = "bytes"


class Batches:
    version = "1"
    params = (TABLES, ["set_many", "get_many", "copy", "to_dict"])
    param_names = ("table", "call")
    unit = "ns a key"

    def setup_cache(self):
        keys = inputs.words(BATCH)
        asked = random.Random(0).sample(keys, BATCH)
        return {name: _measure(getattr(unihash, name), keys, asked) for name in TABLES}

    def track_time(self, figures, table, call):
        return figures[table][call]


def _measure(table_class, keys, asked):
    table = table_class.fromkeys(keys, seed=0)
    jobs = {
        "set_many": lambda: table_class(seed=0).set_many(keys, keys),
        "get_many": lambda: table.get_many(asked),
        "copy": table.copy,
        "to_dict": table.to_dict,
    }
    return {name: _nanoseconds(job, 1) / BATCH for name, job in jobs.items()}
