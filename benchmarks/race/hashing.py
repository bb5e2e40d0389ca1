"""The families against polars and XXH3, and on ints against their formulas in a Python loop."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import polars as pl
import xxhash

from benchmarks.race._harness import Result, timed
from benchmarks.suite import inputs
from unihash import families
from unihash._base.seeds import SeedStream

COUNT = 10**6
SEED = 1
WORD_MASK = 2**64 - 1
P89 = 2**89 - 1

Formula = Callable[[int], int]


def tabulation(h: families.HashFunction) -> Formula:
    """Any function that XORs one entry per byte shows its tables on the keys of one byte."""
    zero = h(0)
    t0, t1, t2, t3, t4, t5, t6, t7 = (
        [h(byte << shift) ^ (zero if shift else 0) for byte in range(256)]
        for shift in range(0, 64, 8)
    )

    def formula(x: int) -> int:
        a, b, c, d, e, f, g, i = x.to_bytes(8, "little")
        return t0[a] ^ t1[b] ^ t2[c] ^ t3[d] ^ t4[e] ^ t5[f] ^ t6[g] ^ t7[i]

    return formula


def dot_product(h: families.HashFunction) -> Formula:
    a0, a1, a2, a3, a4, a5, a6, a7 = (h(1 << shift) for shift in range(0, 64, 8))
    prime = h.buckets

    def formula(x: int) -> int:
        a, b, c, d, e, f, g, i = x.to_bytes(8, "little")
        return (a0 * a + a1 * b + a2 * c + a3 * d + a4 * e + a5 * f + a6 * g + a7 * i) % prime

    return formula


def bit_matrix(h: families.HashFunction) -> Formula:
    bits = reversed(range(h.buckets.bit_length() - 1))
    rows = [sum((h(1 << column) >> bit & 1) << column for column in range(64)) for bit in bits]

    def formula(x: int) -> int:
        product = 0
        for row in rows:
            product = product << 1 | (row & x).bit_count() & 1
        return product

    return formula


def multiply_shift(h: families.HashFunction) -> Formula:
    a, shift = SeedStream(SEED).word() | 1, 65 - h.buckets.bit_length()
    return lambda x: (a * x & WORD_MASK) >> shift


def carter_wegman(h: families.HashFunction) -> Formula:
    stream, buckets = SeedStream(SEED), h.buckets
    a, b = 1 + stream.below(P89 - 1), stream.below(P89)
    return lambda x: (a * x + b) % P89 % buckets


def modulo(h: families.HashFunction) -> Formula:
    buckets = h.buckets
    return lambda x: x % buckets


def scaled(h: families.HashFunction) -> Formula:
    buckets = h.buckets
    return lambda x: x * buckets // 2**64


def builtin(h: families.HashFunction) -> Formula:
    buckets = h.buckets
    return lambda x: hash(x) % buckets


FORMULAS = {
    families.MultiplyShift(): multiply_shift,
    families.CarterWegman(): carter_wegman,
    families.DotProduct(): dot_product,
    families.BitMatrix(): bit_matrix,
    families.Tabulation(): tabulation,
    families.AnyKey(): tabulation,
    families.ByValue(): tabulation,
    families.Identity(): modulo,
    families.Division(): modulo,
    families.Scaled(): scaled,
    families.Builtin(): builtin,
}


def on_ints(family: families.HashFamily, keys: np.ndarray) -> Result:
    boxed = keys.tolist()
    function = family.draw(family.round_buckets(2**20), SEED)
    formula = FORMULAS[family](function)
    peers = {"polars": pl.Series(keys).hash, "Python loop": lambda: list(map(formula, boxed))}
    assert function.many(keys).tolist() == peers["Python loop"]()
    job, ours = f"`{type(family).__name__}`, a column of ints", partial(function.many, keys)
    return timed(job, COUNT, ours, peers, rounds=7, targets={"Python loop": 1 / 50})


def on_strings(family: families.HashFamily) -> Iterator[Result]:
    name, function = type(family).__name__, family.draw(2**64, SEED)
    for kind, keys in ("words", inputs.words(inputs.WORDS)), ("URLs", inputs.urls(COUNT)):
        series = pl.Series(keys)
        job, ours = f"`{name}`, a column of {kind}", partial(function.many, series)
        yield timed(job, len(keys), ours, {"polars": series.hash}, rounds=15, targets={"polars": 2})
    long = [np.random.default_rng(0).bytes(2**16)] * 100
    yield timed(
        f"`{name}`, a key of 64 KiB",
        len(long),
        lambda: list(map(function, long)),
        {"XXH3": lambda: list(map(xxhash.xxh3_64_intdigest, long))},
        rounds=50,
        targets={"XXH3": 3.5},
    )


def run() -> Iterator[Result]:
    keys = inputs.random_ints(COUNT)
    yield from (on_ints(family, keys) for family in FORMULAS)
    for family in families.ByValue(), families.Polynomial():
        yield from on_strings(family)
