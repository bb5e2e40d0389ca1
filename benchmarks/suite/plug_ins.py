"""What a table or a family of the user's choice costs, against the default in its place."""

import contextlib
import operator
from functools import partial

import numpy as np

import unihash

from . import inputs, neighbours
from .collisions import BASELINES, UNIVERSAL
from .registry import Chart, Timed, case
from .searching import filled, same_matches
from .table_grid import OUR_TABLES

PEER = "the default"
CALLS = ["add_if_new", "query", "add_many", "query_many"]
# For each index: the items to store, and queries that each have a neighbour among them.
ITEMS = {
    "SimHashIndex": lambda size: neighbours.fingerprints(5 * size, size),
    "MinHashIndex": lambda size: neighbours.signatures(size, size // 5, 0.9),
}


def plug_ins_for_ints():
    yield from (f"table={name}" for name in (*OUR_TABLES, "IntTable"))
    for name in UNIVERSAL + BASELINES:
        with contextlib.suppress(TypeError):
            getattr(unihash.families, name)().draw(2, 0)(1)
            yield f"family={name}"


def with_plug_in(index, plug_in):
    option, name = plug_in.split("=")
    chosen = getattr(unihash, name) if option == "table" else getattr(unihash.families, name)()
    return partial(index, **{option: chosen})


def one_by_one(items):
    return items.tolist() if items.ndim == 1 else list(items)


@case(
    {"plug_ins": {"index": list(ITEMS), "size": 10_000}},
    {
        "plug_in": ["table=CuckooTable", "table=SwissTable", "family=MultiplyShift"],
        "index": list(ITEMS),
        "size": 4000,
    },
    time=Chart(CALLS, "An index on another table or family", "ns"),
)
def indexes(index, size, plug_in=None):
    stored, queries = ITEMS[index](size)
    singles = one_by_one(queries[: size // 5])
    offered = one_by_one(stored[: len(queries) // 2]) + singles  # some of the last are not new

    def jobs(make):
        def add_if_new():
            growing = make()
            return [growing.add_if_new(id, item) for id, item in enumerate(offered)], growing

        full = filled(make, stored)
        return {
            "add_if_new": add_if_new,
            "query": lambda: list(map(full.query, singles)),
            "add_many": partial(filled, make, stored),
            "query_many": partial(full.query_many, queries),
        }

    def same_entries(one, other):
        return same_matches(one.query_many(queries), other.query_many(queries))

    default, chosen = getattr(unihash, index), [plug_in] if plug_in else plug_ins_for_ints()
    ours, theirs = {name: jobs(with_plug_in(default, name)) for name in chosen}, jobs(default)
    for call, items, agree in [
        ("add_if_new", offered, lambda one, other: one[0] == other[0]),
        ("query", singles, operator.eq),
        ("add_many", stored, same_entries),
        ("query_many", queries, same_matches),
    ]:
        timed = partial(Timed, f"`{index}.{call}`", len(items), alias=call, patience=0.1)
        details = {"peers": {PEER: theirs[call]}, "agree": agree, "targets": {PEER: 2}}
        yield [timed(each[call], variant=name, **details) for name, each in ours.items()]


class MultiplyShift:
    """A hash function as a user would write it, with a `many` in NumPy."""

    def __init__(self, buckets, seed):
        self.multiplier = int(np.random.default_rng(seed).integers(2**64, dtype=np.uint64)) | 1
        self.shift = 65 - buckets.bit_length()

    def __call__(self, key):
        return self.multiplier * key % 2**64 >> self.shift

    def many(self, keys):
        return keys.view(np.uint64) * np.uint64(self.multiplier) >> np.uint64(self.shift)


@case(
    {"plug_ins": {"size": 10**6}},
    {"size": 20_000},
    get_many=Chart("get_many", "IntTable.get_many on a family in NumPy", "ns per key"),
)
def python_family(size):
    class InNumPy(unihash.HashFamily):
        def draw(self, buckets, seed=None):
            return MultiplyShift(buckets, seed)

    keys = inputs.random_ints(size)
    asked = np.random.default_rng(1).permutation(keys)

    def lookups(**options):
        return partial(unihash.IntTable.from_arrays(keys, keys, seed=0, **options).get_many, asked)

    job, ours = "`IntTable.get_many`, a family in NumPy", lookups(family=InNumPy())
    details = {"alias": "get_many", "targets": {PEER: 5}}
    yield Timed(job, size, ours, lambda: {PEER: lookups()}, np.array_equal, **details)
