"""What a table, a family or a hash function of the user's choice costs."""

import contextlib
import operator
from functools import partial

import numpy as np
import pyarrow as pa

import unihash

from . import inputs, neighbours
from .collisions import BASELINES, UNIVERSAL
from .loops import look_up
from .measuring import unless_too_old
from .registry import Chart, Lazy, Timed, case
from .searching import filled, same_matches
from .table_grid import OUR_TABLES

numba = Lazy("numba")

COUNT = 10**6
PEER = "the default"
CALLS = ["add_if_new", "query", "add_many", "query_many"]
TRACKED = ("table=CuckooTable", "table=SwissTable", "family=MultiplyShift")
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
    race={"plug_ins": {"index": list(ITEMS), "size": 10_000}},
    dashboard={"index": list(ITEMS), "size": 2000, "chosen": TRACKED},
    time=Chart(CALLS, "An index on another table or family", "ns", plug_in=TRACKED),
)
def in_indexes(index, size, chosen=()):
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

    default, ours = getattr(unihash, index), {}
    for name in chosen or plug_ins_for_ints():
        with unless_too_old():
            ours[name] = jobs(with_plug_in(default, name))
    theirs = jobs(default)
    for call, items, agree in [
        ("add_if_new", offered, lambda one, other: one[0] == other[0]),
        ("query", singles, operator.eq),
        ("add_many", stored, same_entries),
        ("query_many", queries, same_matches),
    ]:
        timed = partial(Timed, f"`{index}.{call}`", len(items), alias=call, patience=0.1)
        details = {"peers": {PEER: theirs[call]}, "agree": agree, "targets": {PEER: 2}}
        yield [timed(each[call], variant=name, **details) for name, each in ours.items()]


def multiply_shift(buckets, seed):
    """A hash function as a user would write it, with a `many` in NumPy."""
    odd = int(np.random.default_rng(seed).integers(2**64, dtype=np.uint64)) | 1
    shift = 65 - buckets.bit_length()

    def function(key):
        return odd * key % 2**64 >> shift

    function.many = lambda keys: keys.view(np.uint64) * np.uint64(odd) >> np.uint64(shift)
    return function


@case(
    race={"plug_ins": {"size": COUNT}},
    dashboard={"size": 20_000},
    get_many=Chart("get_many", "IntTable.get_many on a family in NumPy", "ns per key"),
)
def python_family(size):
    class InNumPy(unihash.HashFamily):
        def draw(self, buckets, seed=None):
            return multiply_shift(buckets, seed)

    keys = inputs.random_ints(size)
    asked = np.random.default_rng(1).permutation(keys)

    def lookups(**options):
        return partial(unihash.IntTable.from_arrays(keys, keys, seed=0, **options).get_many, asked)

    job, ours = "`IntTable.get_many`, a family in NumPy", lookups(family=InNumPy())
    details = {"alias": "get_many", "targets": {PEER: 5}}
    yield Timed(job, size, ours, lambda: {PEER: lookups()}, np.array_equal, **details)


def fnv1a(data, size):
    state = np.uint32(0x811C9DC5)
    for i in range(size):
        state = np.uint32((state ^ data[i]) * np.uint32(0x01000193))
    return state


def split_mix(key, seed):
    key += seed
    key = (key ^ key >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    key = (key ^ key >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return key ^ key >> np.uint64(31)


def against_built_in(name, ours, theirs, column):
    peer, few = type(theirs).__name__, column[:1000].tolist()
    queries = inputs.shuffled(few, COUNT)
    hashing = [partial(family.draw(COUNT, 1).many, column) for family in (ours, theirs)]
    tables = [unihash.CuckooTable.fromkeys(few, family=family, seed=1) for family in (ours, theirs)]
    reading = [partial(look_up, table, queries) for table in tables]
    for job, (mine, other), limit in ("`many`", hashing, 2), ("`t[k]`", reading, 1.5):
        yield Timed(f"{job}, {name}", COUNT, mine, {peer: other}, rounds=9, targets={peer: limit})


@case(race={"from_function": {}})
def compiled_functions():
    """A function that numba has compiled, against a built-in family of like cost."""
    families, keys = unihash.families, pa.array(inputs.words(COUNT))
    same = families.FromFunction(numba.cfunc("uint64(CPointer(uint8), uint64)")(fnv1a))
    assert np.array_equal(same.draw(COUNT).many(keys), families.FNV1a().draw(COUNT).many(keys))
    yield from against_built_in("FNV-1a of words", same, families.FNV1a(), keys)
    compiled = numba.cfunc("uint64(uint64, uint64)")(split_mix)
    mixer = families.FromFunction(compiled, takes="int", seeded=True)
    keys = inputs.random_ints(COUNT)
    yield from against_built_in("mixer of ints", mixer, families.CarterWegman(), keys)
