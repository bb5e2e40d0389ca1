"""The batch calls of the object tables, against the fastest loops over a dict."""

from collections.abc import Iterator
from functools import partial

from benchmarks.race._harness import Result
from benchmarks.race.table_methods import targets
from benchmarks.race.tables import KEY_SETS, TABLES, against_dict, shuffled

SIZE = 10**6


def stored(table_class, keys, values):
    table = table_class()
    table.set_many(keys, values)
    return table


def race(name, keys) -> Iterator[Result]:
    values = list(range(SIZE))
    builds = [lambda: dict(zip(keys, values, strict=False))]
    builds += [partial(stored, table, keys, values) for table in TABLES]
    yield from against_dict(f"`set_many`, {SIZE:,} {name}", builds, SIZE, targets(0.5, True))

    model, *tables = (build() for build in builds)
    for order, queries in ("shuffled", shuffled(keys, SIZE)), ("in order", keys):

        def loop(queries=queries):
            return list(map(model.__getitem__, queries))

        assert all(table.get_many(queries) == loop() for table in tables)
        assert all(table.contains_many(queries).all() for table in tables)
        for call in "get_many", "contains_many":
            jobs = [loop, *(partial(getattr(table, call), queries) for table in tables)]
            yield from against_dict(
                f"`{call}`, {SIZE:,} {name}, {order}", jobs, SIZE, targets(0.25)
            )


def run() -> Iterator[Result]:
    for name, make_keys in KEY_SETS.items():
        yield from race(name, make_keys(SIZE))
