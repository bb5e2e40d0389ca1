"""Keys of any dtype: factorizing, membership, joins, counts, memory, and a hundred million rows."""

import time
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import unihash

from . import inputs
from .registry import Chart, Lazy, Timed, Value, case

duckdb, pd, pl = map(Lazy, ["duckdb", "pandas", "polars"])

GRID = {"distinct": [10**3, 10**6], "rows": 3 * 10**6}
SMALL = {"distinct": [10**3, 10**5], "rows": 300_000}
CHUNK = 5 * 10**6


def pairs_of(numbers):
    """A distinct pair of int64 for each number, of which neither half tells it apart."""
    return {"a": numbers // 1000 * 0x2545F4914F6CDD1D, "b": numbers % 1000 * 0x1E3779B97F4A7C15}


def uuids(count):
    raw = pa.py_buffer(np.random.default_rng(0).bytes(16 * count))
    return pa.Array.from_buffers(pa.binary(16), count, [None, raw])


POOLS = {
    "timestamps": lambda count: pa.array((inputs.random_ints(count) >> 2).view("M8[ns]")),
    "floats": lambda count: pa.array(np.random.default_rng(0).standard_normal(count)),
    "UUIDs": uuids,
    "a string and an int": lambda count: pa.table(
        {
            "a": pa.array(inputs.words(count // 10)).take(np.arange(count) // 10),
            "b": np.arange(count) % 10,
        }
    ),
}


def picks(distinct, rows):
    return np.random.default_rng(1).integers(0, distinct, rows)


def same_count(ours, theirs):
    return len(ours[1]) == len(theirs)


def against_all(limit):
    return lambda peers: dict.fromkeys(peers, limit)


def distinct_rows(table):
    """The peers give only the distinct rows, and no code for each row."""
    database, frame = duckdb.connect(config={"threads": 1}), pl.from_arrow(table)
    database.register("input", table)
    database.execute("create table rows as select * from input")
    return {
        "DuckDB": lambda: database.sql("select distinct * from rows").to_arrow_table(),
        "pyarrow": lambda: table.group_by(table.column_names, use_threads=False).aggregate([]),
        "polars": frame.unique,
    }


@case(
    race={"typed_keys": GRID},
    dashboard=SMALL,
    time=Chart(["factorize", "join"], "Keys of two int64 columns", "ns per row"),
)
def pair_keys(distinct, rows):
    left, right = (
        pairs_of(picks(distinct, rows)),
        pairs_of(np.random.default_rng(2).permutation(distinct)),
    )
    label = f"two int64 columns, {distinct:,} distinct"
    targets = dict.fromkeys(["DuckDB", "pyarrow"], 1 if distinct == 10**3 else 0.65)
    ours, peers = partial(unihash.factorize, left), partial(distinct_rows, pa.table(left))
    yield Timed(
        f"`factorize`, {label}", rows, ours, peers, same_count, alias="factorize", targets=targets
    )

    def by_polars():
        first, second = (
            pl.DataFrame(side).with_row_index(name) for side, name in [(left, "l"), (right, "r")]
        )
        return {
            "polars": lambda: first.join(second, on=["a", "b"], maintain_order="left_right")[
                "l", "r"
            ]
        }

    def same_pairs(ours, theirs):
        return np.array_equal(ours, theirs.to_numpy().T)

    ours, targets = partial(unihash.join, left, right), {"polars": 0.5}
    yield Timed(
        f"`join`, {label}", rows, ours, by_polars, same_pairs, alias="join", targets=targets
    )


def one_column_peers(column, among):
    series, plain = pl.from_arrow(column), column.to_pandas()
    wanted, listed = pl.from_arrow(among).implode(), among.to_pandas()
    factorizing = {
        "pandas": lambda: pd.factorize(plain)[1],
        "polars": series.unique,
        "pyarrow": lambda: column.dictionary_encode().dictionary,
    }
    return factorizing, {
        "pandas": partial(plain.isin, listed),
        "polars": partial(series.is_in, wanted),
        "pyarrow": partial(pc.is_in, column, among),
    }


def several_column_peers(table, among):
    frame, others, names = pl.from_arrow(table), pl.from_arrow(among), table.column_names
    plain, index = table.to_pandas(), pd.MultiIndex.from_frame(among.to_pandas())
    numbered = table.append_column("row", pa.array(np.arange(len(table))))

    def marked(rows):
        marks = np.zeros(len(table), np.bool_)
        marks[np.asarray(rows)] = True
        return marks

    factorizing = distinct_rows(table) | {"pandas": lambda: plain.groupby(names, sort=False).size()}
    del factorizing["DuckDB"]
    return factorizing, {
        "pandas": lambda: pd.MultiIndex.from_frame(plain).isin(index),
        "polars": lambda: marked(
            frame.with_row_index().join(others, on=names, how="semi")["index"]
        ),
        "pyarrow": lambda: marked(
            numbered.join(among, names, join_type="left semi", use_threads=False)["row"]
        ),
    }


@case(
    race={"typed_keys": {"kind": list(POOLS), **GRID}},
    dashboard={"kind": list(POOLS), "distinct": 10**4, "rows": 300_000},
    time=Chart(["factorize", "isin"], "Typed keys", "ns per row"),
)
def other_keys(kind, distinct, rows):
    pool = POOLS[kind](distinct)
    column, among = pool.take(picks(distinct, rows)), pool[: distinct // 2]
    is_table, label = isinstance(pool, pa.Table), f"{kind}, {distinct:,} distinct"
    peers = partial(several_column_peers if is_table else one_column_peers, column, among)
    keys, wanted = column, among
    if kind == "UUIDs":  # which the peers take as their bytes
        keys, wanted = (pa.ExtensionArray.from_storage(pa.uuid(), each) for each in (column, among))
    timed = partial(Timed, targets=against_all(1 if is_table else 0.7), patience=1)
    ours = partial(unihash.factorize, keys)
    yield timed(
        f"`factorize`, {label}", rows, ours, lambda: peers()[0], same_count, alias="factorize"
    )
    ours = partial(unihash.isin, keys, wanted)
    yield timed(f"`isin`, {label}", rows, ours, lambda: peers()[1], np.array_equal, alias="isin")


@case(
    race={"typed_keys": GRID},
    dashboard=SMALL,
    time=Chart("count", "Count addresses in an ArrayTable", "ns per row"),
)
def address_counts(distinct, rows):
    column = pa.array(inputs.addresses(distinct)).take(picks(distinct, rows))

    def ours():
        table = unihash.ArrayTable(key_dtype="ip")
        table.increment_many(column)
        return table.to_arrays()

    def same_counts(ours, theirs):
        return np.array_equal(np.sort(ours[1]), np.sort(theirs["count"]))

    def peers():
        return {"polars": pl.Series("address", column).value_counts}

    job = f'count addresses with `"ip"`, {distinct:,} distinct'
    yield Timed(job, rows, ours, peers, same_counts, alias="count", targets={"polars": 0.4})


@case(
    race={"typed_keys": {"size": 10**7}},
    dashboard={"size": 10**5},
    memory=Chart("memory", "Memory of an ArrayTable of pairs", "bytes per key"),
)
def pair_memory(size):
    table = unihash.ArrayTable.from_arrays(pairs_of(np.arange(size)), np.arange(size))
    job, details = "memory of pair keys with an int64 value", {"targets": {"the data": 1.7}}
    yield Value(job, "bytes", table.nbytes / size, {"the data": 24}, alias="memory", **details)


@case(race={"typed_keys_large": {"rows": [10**7, 10**8]}})
def chunked_counts(rows):
    """The time of `increment_many` alone, on chunks that are made off the clock."""
    rng = np.random.default_rng(0)
    for job, draw in {
        "1,000 distinct": partial(rng.integers, 0, 10**3),
        "a million distinct": partial(rng.integers, 0, 10**6),
        "skewed (Zipf, 1.2)": partial(rng.zipf, 1.2),
        "all distinct": partial(rng.integers, 0, 2**62),
    }.items():
        table, seconds = unihash.ArrayTable(), 0.0
        for _ in range(rows // CHUNK):
            chunk, start = pairs_of(draw(size=CHUNK)), time.perf_counter()
            table.increment_many(chunk)
            seconds += time.perf_counter() - start
        yield Value(job, "ns", 1e9 * seconds / rows, size=rows)
