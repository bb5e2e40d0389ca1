"""The six core families in plain Python. Sizes are parameters, so small ones can be enumerated."""

import functools
import ipaddress
import math
import operator
import struct
from fractions import Fraction

from tests.families.formulas import P61, WORD, utf8
from unihash._base.primes import draw_prime
from unihash._base.seeds import SeedStream

GAMMA = 0x9E3779B97F4A7C15


def mix(x):
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % WORD
    x = (x ^ x >> 27) * 0x94D049BB133111EB % WORD
    return x ^ x >> 31


def scale(word, buckets, bits=64):
    return word * buckets >> bits


def tabulate(tables, key, digit_bits=8):
    digits = (key >> digit_bits * i & 2**digit_bits - 1 for i in range(len(tables)))
    return functools.reduce(operator.xor, map(operator.getitem, tables, digits))


def matrix_product(columns, key):
    return functools.reduce(operator.xor, (c for i, c in enumerate(columns) if key >> i & 1), 0)


def spread(a, b, x, bits=64):
    return (a * x + b) % 4**bits >> bits


def horner(coefficients, point, prime=P61):
    return functools.reduce(lambda value, c: (value * point + c) % prime, coefficients)


def string_coefficients(data, kind, limb=7):
    limbs = [int.from_bytes(data[i : i + limb], "little") for i in range(0, len(data), limb)]
    return [4 * len(data) + kind, *(limbs or [0])]


def text_coefficients(key):
    return string_coefficients(utf8(key), 1 if isinstance(key, str) else 2)


def draw_tables(stream):
    return stream.words(2048).reshape(8, 256).tolist()


def draw_spread(stream):
    return functools.partial(spread, *(stream.word() | stream.word() << 64 for _ in range(2)))


def tabulation(buckets, seed):
    tables = draw_tables(SeedStream(seed))
    return lambda key: scale(tabulate(tables, key % WORD), buckets)


def bit_matrix(buckets, seed, key_bits=64):
    columns = SeedStream(seed).words(key_bits).tolist()
    return lambda key: scale(matrix_product(columns, key), buckets)


def polynomial(buckets, seed):
    stream = SeedStream(seed)
    point, spreader = stream.below(P61), draw_spread(stream)
    return lambda key: scale(spreader(horner(text_coefficients(key), point)), buckets)


def ip_tuple(buckets, seed, is_large_prime):
    stream, prime = SeedStream(seed), buckets if is_large_prime else P61
    *coefficients, length_weight = (stream.below(prime) for _ in range(17))
    spreader = draw_spread(stream)

    def formula(key):
        octets = key if isinstance(key, tuple) else ipaddress.ip_address(key).packed
        total = (sum(map(operator.mul, coefficients, octets)) + length_weight * len(octets)) % prime
        return total if is_large_prime else scale(spreader(total), buckets)

    return formula


def encoding(key, digest, half=2**32, opening=2**60):
    if not isinstance(key, tuple):
        return divmod(digest(key), half)
    return [opening + len(key), *(x for item in key for x in encoding(item, digest, half, opening))]


def by_value(buckets, seed):
    stream = SeedStream(seed)
    tables, scalar_point, tuple_point = draw_tables(stream), stream.below(P61), stream.below(P61)
    prime, complex_point = draw_prime(stream.word()), stream.below(P61)

    def spell(key):
        return encoding(key, word)

    def word(key):
        if isinstance(key, tuple):
            return horner([1, *spell(key)], tuple_point)
        if isinstance(key, str | bytes):
            return horner(text_coefficients(key), scalar_point)
        if key is None:
            return horner(string_coefficients(b"", 3), scalar_point)
        if key.imag:
            return horner([1, *spell(key.real), *spell(key.imag)], complex_point)
        key = key.real
        if isinstance(key, float) and not (math.isfinite(key) and key.is_integer()):
            return horner(string_coefficients(struct.pack("<d", key), 3), scalar_point)
        top, bottom = Fraction(key).as_integer_ratio()
        if bottom == 1 and -(2**63) <= top < 2**63:
            return top % WORD
        if bottom > 1 and float(key) == key:
            return word(float(key))
        return top * pow(bottom, -1, prime) % prime

    return lambda key: scale(tabulate(tables, word(key)), buckets)
