"""Probes, memory and time for families by tables by key sets, with dict beside ours."""

import functools
import random
import sys

import unihash
from unihash import families
from unihash.experiments import key_set

KEYS = 10_000
PASSES = 10
FAMILIES = ["AnyKey", "Tabulation", "MultiplyShift", "IPTuple", "Polynomial", "Murmur3"]
TABLES = [name for name in unihash.tables.__all__ if name not in ("Table", "TableStats")]
KEY_SETS = ["strided", "random", "subnets", "identifiers"]


@functools.cache  # asv calls setup again before each sample
def _halves(name):
    keys = random.Random(0).sample(key_set(name, 2 * KEYS), 2 * KEYS)
    return keys[:KEYS], keys[KEYS:]


class _Grid:
    version = "1"
    params = ([*TABLES, "dict"], FAMILIES, KEY_SETS)
    param_names = ("table", "family", "keys")

    def setup(self, table, family, keys):
        if table == "dict" and family != "AnyKey":
            raise NotImplementedError("dict has no family, and stands once, beside the default")
        self.present, self.absent = _halves(keys)
        family = getattr(families, family)()
        try:
            family.draw(2, seed=0)(self.present[0])
        except (TypeError, ValueError) as error:
            raise NotImplementedError(error) from None  # which asv shows as n/a
        self.make = dict
        if table != "dict":
            self.make = functools.partial(getattr(unihash, table), family=family, seed=0)
        self.table = self.filled()

    def filled(self):
        table = self.make()
        for key in self.present:
            table[key] = None
        return table


class Probes(_Grid):
    params = (TABLES, FAMILIES, KEY_SETS)
    unit = "probes"

    def track_mean(self, *params):
        return self.table.stats().mean_probes


class Memory(_Grid):
    unit = "bytes per key"

    def track_bytes_per_key(self, *params):
        return sys.getsizeof(self.table) / KEYS


class Throughput(_Grid):
    """Each time is that of 100,000 operations from a Python loop."""

    rounds = 1
    repeat = 5
    number = 1
    warmup_time = 0

    def time_insert(self, *params):
        for _ in range(PASSES):
            self.filled()

    def time_hit(self, *params):
        table = self.table
        for _ in range(PASSES):
            for key in self.present:
                table[key]

    def time_miss(self, *params):
        table = self.table
        for _ in range(PASSES):
            for key in self.absent:
                key in table  # noqa: B015
