"""Building a table from keys that all share one hash(), on which dict is quadratic."""

import datetime
import ipaddress
import itertools
import uuid
from functools import partial

import unihash

from .loops import fill
from .registry import Chart, Timed, case
from .tables import against_dict, classes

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


@case(
    dashboard={"keys": list(FLOODS), "table": TABLES, "count": [500, 4000]},
    build=Chart("build", "Build a table from keys that share one hash()", "ns per key"),
)
def floods(keys, table, count):
    """The time per key should not grow with the count."""
    build = partial(getattr(unihash, table).fromkeys, FLOODS[keys](count), seed=0)
    yield Timed("build", count, build)


@case(race={"flooding": {"keys": ["ints", "pairs of ints"], "count": 40_000}})
def flooding(keys, count):
    multiples = [i * MODULUS for i in range(count)]
    flood = multiples if keys == "ints" else [(key, key) for key in multiples]
    fills = {name: partial(fill, kind, flood) for name, kind in classes().items()}
    for table in (job() for name, job in fills.items() if name != "dict"):
        assert list(table) == flood and table.stats().mean_probes < 2
    job = f"insert {count:,} {keys} that share one `hash()`"
    yield against_dict(job, count, fills, lambda table: 0.01)
