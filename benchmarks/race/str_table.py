"""StrTable, `factorize` and string hashing against pyarrow, polars, pandas, dict and XXH3."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from benchmarks.race._harness import Result, best_seconds, held_bytes
from benchmarks.race.tables import look_up, shuffled
from benchmarks.suite.inputs import random_ints, urls, words
from unihash import PerfectMap, StrTable, factorize
from unihash.families import ByValue, Polynomial

WORDS = 663_473
ROWS = 3 * 10**6


def timed(job, peer, count, target, ours, theirs, rounds=5):
    mine, other = (1e9 * seconds / count for seconds in best_seconds(ours, theirs, rounds=rounds))
    return Result(job, peer, mine, other, "ns a key", target)


def drawn(keys, distinct, rows):
    """A column of `rows`, each one of the first `distinct` keys."""
    return keys.take(np.random.default_rng(2).integers(0, distinct, rows))


def factorizing(name, keys) -> Iterator[Result]:
    rows = max(len(keys), ROWS)
    for job, column, target in [
        (f"{name}, each once", keys, 0.5),
        (f"{rows:,} rows drawn from {name}", drawn(keys, len(keys), rows), 0.5),
        (f"{rows:,} rows drawn from 1,000 of {name}", drawn(keys, 1000, rows), 1),
    ]:
        (codes, uniques), encoded = factorize(column), column.dictionary_encode()
        assert np.array_equal(codes, encoded.indices)
        assert pa.array(uniques, pa.string()).equals(encoded.dictionary)
        del codes, uniques, encoded
        jobs = partial(factorize, column), column.dictionary_encode
        yield timed(f"`factorize`, {job}", "pyarrow", len(column), target, *jobs)


def grown(keys):
    table = StrTable()
    table.factorize(keys)
    return table


def joining(name, keys) -> Iterator[Result]:
    asked = drawn(keys, len(keys), max(len(keys), ROWS))
    series, wanted = pl.Series(keys), pl.Series(asked)
    job = f"build and look up {len(asked):,} rows, {name}"
    for peer, target, ours, theirs in [
        ("pyarrow", 0.5, lambda: grown(keys).get_many(asked, -1), lambda: pc.index_in(asked, keys)),
        (
            "polars",
            0.85,
            lambda: grown(series).contains_many(wanted),
            lambda: wanted.is_in(series.implode()),
        ),
    ]:
        assert np.array_equal(ours(), theirs())
        yield timed(job, peer, len(asked), target, ours, theirs, rounds=3)


def hashing(name, keys) -> Iterator[Result]:
    series = pl.Series(keys)
    for family in ByValue(), Polynomial():
        job = f"`{type(family).__name__}`: `many` of a polars column, {name}"
        ours = partial(family.draw(2**64, 1).many, series)
        yield timed(job, "polars", len(keys), 2, ours, series.hash, rounds=9)


def as_objects(name, keys) -> Iterator[Result]:
    import fastconstmap

    count = len(keys)
    listed = keys.to_pylist()
    model = dict(zip(listed, range(count), strict=True))
    table, queries = StrTable.from_arrays(keys, np.arange(count)), shuffled(listed, count)
    assert table == model
    jobs = (partial(look_up, mapping, queries) for mapping in (table, model))
    yield timed(f"`t[k]`, {name}", "dict", count, 1.2, *jobs)

    ours = held_bytes(lambda: StrTable.from_arrays(keys, np.arange(count))) / count
    theirs = held_bytes(lambda: dict(zip(keys.to_pylist(), range(count), strict=True))) / count
    limit = pc.mean(pc.binary_length(keys)).as_py() + 24
    yield Result(f"StrTable's memory, {name}", "dict", ours, theirs, "bytes a key", limit / theirs)

    perfect, constant = PerfectMap(model), fastconstmap.ConstMap(model)
    for order, asked in ("shuffled", queries), ("in order", listed):
        assert perfect.get_many(asked) == constant.get_many(asked)
        jobs = (partial(mapping.get_many, asked) for mapping in (perfect, constant))
        yield timed(f"`PerfectMap.get_many`, {name}, {order}", "fastconstmap", count, 1.5, *jobs)


def ints() -> Iterator[Result]:
    for distinct, target in (10**3, 1), (10**5, 0.6), (10**6, 1):
        keys = drawn(random_ints(distinct), distinct, 10**7)
        assert all(map(np.array_equal, factorize(keys), pd.factorize(keys)))
        jobs = (
            partial(factorize, keys),
            partial(pd.factorize, keys),
            pa.array(keys).dictionary_encode,
        )
        ours, *others = (1e9 * seconds / len(keys) for seconds in best_seconds(*jobs))
        theirs, peer = min(zip(others, ("pandas", "pyarrow"), strict=True))
        job = f"`factorize`, 10^7 rows drawn from {distinct:,} ints"
        yield Result(job, peer, ours, theirs, "ns a key", target)


def long_keys() -> Iterator[Result]:
    from xxhash import xxh3_64_intdigest

    keys = [np.random.default_rng(0).bytes(2**16)] * 100
    for family in ByValue(), Polynomial():
        functions = family.draw(2**64, 1), xxh3_64_intdigest
        jobs = (lambda function=function: list(map(function, keys)) for function in functions)
        job = f"`{type(family).__name__}` on 64 KiB"
        yield timed(job, "XXH3", len(keys), 3.5, *jobs, rounds=50)


def run() -> Iterator[Result]:
    pa.set_cpu_count(1)
    for name, keys in (f"{WORDS:,} words", pa.array(words(WORDS))), ("10^7 URLs", urls(10**7)):
        for races in factorizing, joining, hashing:
            yield from races(name, keys)
    yield from as_objects(f"{WORDS:,} words", pa.array(words(WORDS)))
    yield from as_objects("10^6 URLs", urls(10**6))
    yield from ints()
    yield from long_keys()
