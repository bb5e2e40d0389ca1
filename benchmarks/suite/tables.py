"""The object tables with the default family, against dict and the fastest loops over it."""

import sys
from functools import partial
from operator import methodcaller

import unihash

from .inputs import KEYS, listed, shuffled
from .loops import ask_for, fill, look_up
from .registry import Chart, Timed, Value, case
from .table_grid import OUR_TABLES

KINDS = ["random ints", "words"]
ALL_KINDS = [*KINDS, "dense ints"]
CALLS = ["set_many", "get_many", "copy", "to_dict"]
OPERATIONS = 200_000  # a small table repeats its keys up to this


def classes(tables=OUR_TABLES):
    """dict and our tables by name, without those that an older commit lacks."""
    ours = {name: getattr(unihash, name) for name in tables if hasattr(unihash, name)}
    return {"dict": dict} | ours


def on_each(subjects, step, *arguments):
    return {name: partial(step, subject, *arguments) for name, subject in subjects.items()}


def against_dict(job, operations, jobs, target=lambda table: None, **details):
    """`jobs` has dict's job and each table's, which all take turns."""
    timed = partial(Timed, job, operations, peers={"dict": jobs["dict"]}, **details)
    tables = (name for name in jobs if name != "dict")
    return [timed(jobs[name], variant=name, targets={"dict": target(name)}) for name in tables]


def graded(limit, builds=False):
    """CuckooTable has the limit itself, and so the fastest table too. The others have more."""
    factors = {"CuckooTable": 1, "FKSTable": 3 if builds else 1.5}
    return lambda table: limit and limit * factors.get(table, 1.5)


@case(
    race={
        "tables": {"size": [10**power for power in range(1, 7)], "keys": ALL_KINDS},
        "tables_large": {"size": 10**7, "keys": ALL_KINDS, "tables": ("CuckooTable",)},
    }
)
def single_calls(size, keys, tables=OUR_TABLES):
    both = listed(KEYS[keys](size + min(size, OPERATIONS)))
    stored, kinds = both[:size], classes(tables)
    mappings = {name: fill(kind, stored) for name, kind in kinds.items()}
    hits, misses = shuffled(stored, OPERATIONS), shuffled(both[size:], OPERATIONS)
    for table in mappings.values():
        assert list(table) == stored and all(table[key] == 1 for key in hits[:10_000])
        assert not any(key in table for key in misses[:10_000])

    limit = {10**3: 2.0, 10**6: 1.6}.get(size) if keys in KINDS else None
    rounds, repeats = 7 if size < 10**5 else 4, max(1, OPERATIONS // size)
    compared = partial(against_dict, size=size, rounds=rounds, patience=3)
    yield compared(f"hit, {keys}", OPERATIONS, on_each(mappings, look_up, hits), lambda _: limit)
    yield compared(f"miss, {keys}", OPERATIONS, on_each(mappings, ask_for, misses))
    yield compared(
        f"insert, {keys}",
        repeats * size,
        on_each(kinds, fill, stored, repeats),
        lambda table: limit and (6.0 if table == "FKSTable" else 2.0),
    )

    memory = {name: sys.getsizeof(table) / size for name, table in mappings.items()}
    job, peers = f"memory, {keys}", {"dict": memory.pop("dict")}
    for name, ours in memory.items():
        targets = {"dict": 2.5 if name == "FKSTable" else 1.2} if limit and size == 10**6 else {}
        yield Value(job, "bytes", ours, peers, size=size, variant=name, targets=targets)


def from_columns(kind, keys, values):
    if kind is dict:
        return dict(zip(keys, values, strict=False))
    table = kind()
    table.set_many(keys, values)
    return table


def same_items(answers, expected):
    return list(answers) == expected


@case(
    race={"table_batches": {"keys": KINDS, "size": 10**6, "asked": 300_000}},
    dashboard={"keys": "words", "size": 200_000, "asked": 200_000},
    time=Chart(CALLS, "Batch calls on 200,000 words", "ns per key", table=OUR_TABLES),
)
def batches(keys, size, asked):
    both = listed(KEYS[keys](size + asked))
    present, absent = both[:size], both[size:]
    builds = on_each(classes(), from_columns, present, list(range(size)))
    job, target = f"`set_many`, {keys}", graded(0.5, builds=True)
    yield against_dict(job, size, builds, target, alias="set_many", rounds=3, patience=3)

    tables = {name: build() for name, build in builds.items()}

    def reading(call, order, theirs, queries, limit, alias=""):
        jobs = on_each(tables, lambda table: getattr(table, call)(queries))
        jobs["dict"] = lambda: list(map(theirs, queries))
        job = f"`{call}`, {order}, {keys}"
        return against_dict(job, asked, jobs, graded(limit), agree=same_items, alias=alias)

    get_many = partial(reading, "get_many", theirs=tables["dict"].__getitem__, limit=0.25)
    yield get_many("in random order", queries=shuffled(present, asked), alias="get_many")
    yield get_many("in stored order", queries=present[:asked])
    yield reading("contains_many", "all missing", tables["dict"].__contains__, absent, None)
    for call in "copy", "to_dict":
        yield against_dict(call, size, on_each(tables, methodcaller(call)), raced=False)
