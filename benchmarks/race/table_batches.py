"""The batch calls of the object tables, against the fastest loops over a dict."""

from collections.abc import Iterator
from functools import partial

from benchmarks.race._harness import Result
from benchmarks.race.table_methods import targets
from benchmarks.race.tables import KEY_SETS, TABLES, against_dict, shuffled

SIZE, QUERIES = 10**6, 300_000


def stored(table_class, keys, values):
    table = table_class()
    table.set_many(keys, values)
    return table


def compare(name, keys, absent) -> Iterator[Result]:
    values = list(range(SIZE))
    builds = [lambda: dict(zip(keys, values, strict=False))]
    builds += [partial(stored, table, keys, values) for table in TABLES]
    yield from against_dict(f"`set_many`, {name}", builds, SIZE, targets(0.5, True), rounds=3)

    model, *tables = (build() for build in builds)
    for job, call, theirs, queries in [
        ("`get_many`, in random order", "get_many", model.__getitem__, shuffled(keys, QUERIES)),
        ("`get_many`, in stored order", "get_many", model.__getitem__, keys[:QUERIES]),
        ("`contains_many`, all missing", "contains_many", model.__contains__, absent),
    ]:
        jobs = [lambda theirs=theirs, queries=queries: list(map(theirs, queries))]
        jobs += [partial(getattr(table, call), queries) for table in tables]
        expected = jobs[0]()
        assert all(list(each()) == expected for each in jobs[1:])
        limits = targets(None if queries is absent else 0.25)
        yield from against_dict(f"{job}, {name}", jobs, QUERIES, limits)


def run() -> Iterator[Result]:
    for name, make_keys in KEY_SETS.items():
        keys = make_keys(SIZE + QUERIES)
        yield from compare(name, keys[:SIZE], keys[SIZE:])
