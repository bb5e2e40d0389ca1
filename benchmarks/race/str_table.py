"""StrTable and `factorize` on strings, against pyarrow, polars and dict."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from benchmarks.race._harness import Result, held_bytes, timed
from benchmarks.race.tables import shuffled
from benchmarks.suite.inputs import WORDS, urls, words
from benchmarks.suite.loops import look_up
from unihash import StrTable, factorize

ROWS = 3 * 10**6


def drawn(keys, distinct):
    """A column in which each row is one of the first `distinct` keys."""
    return keys.take(np.random.default_rng(2).integers(0, distinct, ROWS))


def factorizing(name, keys) -> Iterator[Result]:
    for job, column, limit in [
        (f"{len(keys):,} {name}, each once", keys, 0.5),
        (f"rows of {len(keys):,} {name}", drawn(keys, len(keys)), 0.5),
        (f"rows of 1,000 {name}", drawn(keys, 1000), 1),
    ]:
        (codes, uniques), encoded = factorize(column), column.dictionary_encode()
        assert np.array_equal(codes, encoded.indices)
        assert pa.array(uniques, pa.string()).equals(encoded.dictionary)
        del codes, uniques, encoded
        ours, peers = partial(factorize, column), {"pyarrow": column.dictionary_encode}
        yield timed(f"`factorize`, {job}", len(column), ours, peers, targets={"pyarrow": limit})


def counting(name, keys) -> Result:
    column = drawn(keys, len(keys))

    def ours():
        table = StrTable()
        table.increment_many(column)
        return table

    peers = {"pyarrow": column.value_counts, "polars": pl.Series(column).value_counts}
    table = ours()
    for found, counts in peers["pyarrow"]().flatten(), peers["polars"]().get_columns():
        assert len(found) == len(table) and np.array_equal(table.get_many(found), counts)
    return timed(f"count, rows of {len(keys):,} {name}", ROWS, ours, peers)


def membership(name, keys) -> Result:
    column, wanted = drawn(keys, len(keys)), keys[: len(keys) // 2]

    def ours():
        return StrTable.from_arrays(wanted, 0).contains_many(column)

    peers = {
        "pyarrow": partial(pc.is_in, column, wanted),
        "polars": partial(pl.Series(column).is_in, pl.Series(wanted).implode()),
    }
    assert all(np.array_equal(ours(), peer()) for peer in peers.values())
    job, targets = f"membership, rows of {len(keys):,} {name}", {"pyarrow": 0.5, "polars": 0.85}
    return timed(job, ROWS, ours, peers, targets=targets)


def as_objects(name, keys) -> Iterator[Result]:
    count, listed = len(keys), keys.to_pylist()
    model = dict(zip(listed, range(count), strict=True))
    table, queries = StrTable.from_arrays(keys, np.arange(count)), shuffled(listed, count)
    assert table == model
    ours, theirs = (partial(look_up, mapping, queries) for mapping in (table, model))
    yield timed(f"`t[k]`, {count:,} {name}", count, ours, {"dict": theirs}, targets={"dict": 1.2})

    ours = held_bytes(lambda: StrTable.from_arrays(keys, np.arange(count))) / count
    theirs = held_bytes(lambda: dict(zip(keys.to_pylist(), range(count), strict=True))) / count
    targets = {"dict": (pc.mean(pc.binary_length(keys)).as_py() + 24) / theirs}
    job = f"memory with the keys, {count:,} {name}"
    yield Result(job, "bytes", ours, {"dict": theirs}, targets=targets)


def run() -> Iterator[Result]:
    for name, keys in ("words", pa.array(words(WORDS))), ("URLs", urls(ROWS)):
        yield from factorizing(name, keys)
        yield counting(name, keys)
        yield membership(name, keys)
        yield from as_objects(name, keys[: 10**6])
