"""Building a table from keys that all share one hash(). The time per key should not grow."""

import datetime
import ipaddress
import itertools
import timeit
import uuid

from unihash import CuckooTable, FKSTable, LinearProbingTable

MODULUS = 2**61 - 1  # of the hash() of numbers


def _tuples(*alike):
    return lambda n: list(itertools.islice(itertools.product(alike, repeat=n.bit_length()), n))


def _multiples(make):
    return lambda n: [make(i * MODULUS) for i in range(1, n + 1)]


FLOODS = {
    "tuples of '' and 0": _tuples("", 0),
    "tuples of strings": _tuples("AA", "\u4141"),
    "tuples of floats": _tuples(0.5, float(2**60)),
    "tuples of dates": _tuples(datetime.date(2000, 1, 1), hash(datetime.date(2000, 1, 1))),
    "UUIDs": _multiples(lambda number: uuid.UUID(int=number)),
    "IPv6 addresses": _multiples(ipaddress.IPv6Address),
    "IPv6 networks": lambda n: [
        ipaddress.IPv6Network(i * MODULUS ^ (2**128 - 1)) for i in range(1, n + 1)
    ],
    "frozensets": _multiples(lambda number: frozenset([number])),
    "ranges": _multiples(lambda number: range(number, number + 2)),
}
TABLES = {table.__name__: table for table in (CuckooTable, LinearProbingTable, FKSTable)}


class Floods:
    version = "1"
    params = (list(FLOODS), list(TABLES), [2000, 16_000])
    param_names = ("keys", "table", "count")

    def track_build(self, keys, table, count):
        flood = FLOODS[keys](count)
        seconds = timeit.repeat(lambda: TABLES[table].fromkeys(flood, seed=0), number=1, repeat=2)
        return 1e9 * min(seconds) / count

    track_build.unit = "ns per key"
