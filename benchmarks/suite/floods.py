"""Building a table from keys that all share one hash(). The time per key should not grow."""

import datetime
import ipaddress
import itertools
import uuid
from functools import partial

import unihash

from .measuring import Figures, tracker, unless_too_old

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
TABLES = ["CuckooTable", "LinearProbingTable", "FKSTable"]
COUNTS = [500, 4000]


class Floods:
    def setup_cache(self):
        figures = Figures()
        for keys, table, count in itertools.product(FLOODS, TABLES, COUNTS):
            with unless_too_old():
                build = partial(getattr(unihash, table).fromkeys, FLOODS[keys](count), seed=0)
                figures.time(("time", keys, table, count), build, count)
        return figures

    track_build = tracker(
        "time",
        "Build a table from keys that share one hash()",
        "ns per key",
        keys=FLOODS,
        table=TABLES,
        count=COUNTS,
    )
