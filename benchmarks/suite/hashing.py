"""The families against polars and XXH3, and on ints against their formulas in a Python loop."""

from functools import partial

import numpy as np
import pyarrow as pa

import unihash

from . import inputs
from .registry import Chart, Lazy, Timed, case

pd, pl, seeds, xxhash = map(Lazy, ["pandas", "polars", "unihash._base.seeds", "xxhash"])

COUNT, WORDS = 10**6, 400_000
SEED = 1
WORD_MASK = 2**64 - 1
P89 = 2**89 - 1


def tabulation(h):
    """Any function that XORs one entry per byte shows its tables on the keys of one byte."""
    zero = h(0)
    t0, t1, t2, t3, t4, t5, t6, t7 = (
        [h(byte << shift) ^ (zero if shift else 0) for byte in range(256)]
        for shift in range(0, 64, 8)
    )

    def formula(x):
        a, b, c, d, e, f, g, i = x.to_bytes(8, "little")
        return t0[a] ^ t1[b] ^ t2[c] ^ t3[d] ^ t4[e] ^ t5[f] ^ t6[g] ^ t7[i]

    return formula


def dot_product(h):
    a0, a1, a2, a3, a4, a5, a6, a7 = (h(1 << shift) for shift in range(0, 64, 8))
    prime = h.buckets

    def formula(x):
        a, b, c, d, e, f, g, i = x.to_bytes(8, "little")
        return (a0 * a + a1 * b + a2 * c + a3 * d + a4 * e + a5 * f + a6 * g + a7 * i) % prime

    return formula


def bit_matrix(h):
    bits = reversed(range(h.buckets.bit_length() - 1))
    rows = [sum((h(1 << column) >> bit & 1) << column for column in range(64)) for bit in bits]

    def formula(x):
        product = 0
        for row in rows:
            product = product << 1 | (row & x).bit_count() & 1
        return product

    return formula


def multiply_shift(h):
    a, shift = seeds.SeedStream(SEED).word() | 1, 65 - h.buckets.bit_length()
    return lambda x: (a * x & WORD_MASK) >> shift


def carter_wegman(h):
    stream, buckets = seeds.SeedStream(SEED), h.buckets
    a, b = 1 + stream.below(P89 - 1), stream.below(P89)
    return lambda x: (a * x + b) % P89 % buckets


def modulo(h):
    buckets = h.buckets
    return lambda x: x % buckets


def scaled(h):
    buckets = h.buckets
    return lambda x: x * buckets // 2**64


def builtin(h):
    buckets = h.buckets
    return lambda x: hash(x) % buckets


FORMULAS = {
    "MultiplyShift": multiply_shift,
    "CarterWegman": carter_wegman,
    "DotProduct": dot_product,
    "BitMatrix": bit_matrix,
    "Tabulation": tabulation,
    "AnyKey": tabulation,
    "ByValue": tabulation,
    "Identity": modulo,
    "Division": modulo,
    "Scaled": scaled,
    "Builtin": builtin,
}


@case(race={"hashing": {"family": list(FORMULAS)}})
def on_ints(family):
    keys, chosen = inputs.random_ints(COUNT), getattr(unihash.families, family)()
    function = chosen.draw(chosen.round_buckets(2**20), SEED)
    formula, boxed = FORMULAS[family](function), keys.tolist()
    peers = {"polars": pl.Series(keys).hash, "Python loop": lambda: list(map(formula, boxed))}
    assert function.many(keys).tolist() == peers["Python loop"]()
    job, ours = f"`{family}`, a column of ints", partial(function.many, keys)
    yield Timed(job, COUNT, ours, peers, rounds=7, targets={"Python loop": 1 / 50})


@case(race={"hashing": {"family": ["ByValue", "Polynomial"]}})
def on_strings(family):
    function = getattr(unihash.families, family)().draw(2**64, SEED)
    for kind, keys in ("words", inputs.words(inputs.WORDS)), ("URLs", inputs.urls(COUNT)):
        series = pl.Series(keys)
        job, ours = f"`{family}`, a column of {kind}", partial(function.many, series)
        yield Timed(job, len(keys), ours, {"polars": series.hash}, rounds=15, targets={"polars": 2})
    long = [np.random.default_rng(0).bytes(2**16)] * 100
    yield Timed(
        f"`{family}`, a key of 64 KiB",
        len(long),
        lambda: list(map(function, long)),
        {"XXH3": lambda: list(map(xxhash.xxh3_64_intdigest, long))},
        rounds=50,
        targets={"XXH3": 3.5},
    )


CONTAINERS = {
    "list": list,
    "Arrow": pa.array,
    "Arrow dictionary": lambda words: pa.array(words).dictionary_encode(),
    "polars": lambda words: pl.Series(words),
    "pandas": lambda words: pd.Series(words, dtype="string[pyarrow]"),
    "NumPy": np.array,
}
JOBS = {
    "many": lambda: unihash.families.ByValue().draw(2**64, 0).many,
    "bloom update": lambda: unihash.BloomFilter(WORDS).update,
    "bloom contains_many": lambda: unihash.BloomFilter(WORDS).contains_many,
}


@case(time=Chart(list(JOBS), "Hash a column of words", "ns per key", container=CONTAINERS))
def string_columns():
    """One column in each container, through the batch calls that take strings."""
    words = inputs.words(WORDS)
    columns = {container: make(words) for container, make in CONTAINERS.items()}
    for job, prepare in JOBS.items():
        for container, column in columns.items():
            yield Timed(job, WORDS, partial(prepare(), column), variant=container)
