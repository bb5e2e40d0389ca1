"""StrTable and `factorize` on strings, against pyarrow, polars and dict."""

import time
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import unihash

from .inputs import KEYS, WORDS, shuffled, urls
from .loops import look_up
from .measuring import held_bytes
from .registry import Chart, Lazy, Timed, Value, case

pl = Lazy("polars")

KINDS = ["words", "URLs"]
ROWS = 3 * 10**6
BATCHES = 100


def factorizing(label, column, limit, alias=""):
    def agree(ours, encoded):
        uniques = pa.array(ours[1], pa.string())
        return np.array_equal(ours[0], encoded.indices) and uniques.equals(encoded.dictionary)

    sides = partial(unihash.factorize, column), {"pyarrow": column.dictionary_encode}
    job, targets = f"`factorize`, {label}", {"pyarrow": limit}
    return Timed(job, len(column), *sides, agree, alias=alias, targets=targets)


def counting(label, column):
    def ours():
        table = unihash.StrTable()
        table.increment_many(column)
        return table

    def peers():
        return {"pyarrow": column.value_counts, "polars": pl.Series(column).value_counts}

    def agree(table, theirs):
        found, counts = theirs.flatten() if isinstance(theirs, pa.Array) else theirs.get_columns()
        return len(found) == len(table) and np.array_equal(table.get_many(found), counts)

    return Timed(f"count, {label}", len(column), ours, peers, agree)


def membership(label, column, wanted):
    def ours():
        return unihash.StrTable.from_arrays(wanted, 0).contains_many(column)

    def peers():
        return {
            "pyarrow": partial(pc.is_in, column, wanted),
            "polars": partial(pl.Series(column).is_in, pl.Series(wanted).implode()),
        }

    targets = {"pyarrow": 0.5, "polars": 0.85}
    return Timed(f"membership, {label}", len(column), ours, peers, np.array_equal, targets=targets)


def as_objects(kind, keys):
    count, listed = len(keys), keys.to_pylist()

    def build():
        return unihash.StrTable.from_arrays(keys, np.arange(count))

    def as_dict(strings):
        return dict(zip(strings, range(count), strict=True))

    def peers():
        model = as_dict(listed)
        assert table == model
        return {"dict": partial(look_up, model, queries)}

    table, queries, label = build(), shuffled(listed, count), f"{count:,} {kind}"
    ours = partial(look_up, table, queries)
    yield Timed(f"`t[k]`, {label}", count, ours, peers, alias="t[k]", targets={"dict": 1.2})
    yield Value(
        f"memory with the keys, {label}",
        "bytes",
        lambda: held_bytes(build) / count,
        lambda: {"dict": held_bytes(lambda: as_dict(keys.to_pylist())) / count},
        targets=lambda peers: {"dict": (text_bytes(keys) / count + 24) / peers["dict"]},
    )


def text_bytes(keys):
    return pc.sum(pc.binary_length(keys)).as_py()


def arrow_column(kind, size):
    keys = KEYS[kind](size)
    return pa.array(keys) if isinstance(keys, list) else keys


@case(
    race={"str_table": [{"keys": "words", "size": WORDS}, {"keys": "URLs", "size": ROWS}]},
    dashboard={"keys": KINDS, "size": 200_000, "rows": 500_000},
    time=Chart(["factorize", "factorize 1,000", "t[k]"], "Columns of strings", "ns per key"),
)
def str_columns(keys, size, rows=ROWS):
    def drawn(count):
        return distinct.take(np.random.default_rng(2).integers(0, count, rows))

    distinct, label = arrow_column(keys, size), f"rows of {size:,} {keys}"
    column = drawn(size)
    yield factorizing(f"{size:,} {keys}, each once", distinct, 0.5, "factorize")
    yield factorizing(label, column, 0.5)
    yield factorizing(f"rows of 1,000 {keys}", drawn(1000), 1, "factorize 1,000")
    yield counting(label, column)
    yield membership(label, column, distinct[: size // 2])
    yield from as_objects(keys, distinct[: 10**6])


@case(
    dashboard={"keys": KINDS, "size": 500_000},
    time=Chart(
        ["from_arrays", "hits", "misses", "to_arrays"], "StrTable of 500,000 keys", "ns per key", 2
    ),
    memory=Chart("memory", "Memory of a StrTable beside its text", "bytes per key", 2),
)
def str_tables(keys, size):
    both = arrow_column(keys, 2 * size)
    stored, absent = both[:size], both[size:]
    build = partial(unihash.StrTable.from_arrays, stored, 0, seed=0)
    table, asked = build(), stored.take(np.random.default_rng(0).permutation(size))
    yield Timed("from_arrays", size, build)
    yield Timed("hits", size, lambda: table.get_many(asked))
    yield Timed("misses", size, lambda: table.get_many(absent, default=-1))
    yield Timed("to_arrays", size, lambda: table.to_arrays())
    yield Value("memory", "bytes", (table.nbytes - text_bytes(stored)) / size)


@case(race={"str_table_large": {"size": [10**6, 10**7, 10**8]}})
def at_scale(size):
    """A table that grows. It needs about 12 GB."""
    table, batch, seconds, key_bytes = unihash.StrTable(), size // BATCHES, 0.0, 0
    samples = []
    for number in range(BATCHES):
        keys = urls(batch, seed=number, first=number * batch)
        start = time.perf_counter()
        table.factorize(keys)
        seconds += time.perf_counter() - start
        key_bytes += keys.buffers()[2].size
        samples.append(keys.take(np.arange(10_000)))
    order = np.random.default_rng(0).permutation(BATCHES * 10_000)
    asked = pa.concat_arrays(samples).take(order)
    table.shrink()
    assert np.array_equal(table.get_many(asked), order // 10_000 * batch + order % 10_000)
    yield Value(f"insert, in {BATCHES} batches", "ns", 1e9 * seconds / size, size=size)
    yield Timed("`get_many`", len(asked), lambda: table.get_many(asked), size=size)
    yield Value("memory beside the text", "bytes", (table.nbytes - key_bytes) / size, size=size)
