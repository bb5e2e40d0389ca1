"""The multiplying families and the baselines in plain Python, as `formula(buckets, ...)(key)`."""

import itertools

from unihash._base.seeds import SeedStream

WORD = 2**64
P61 = 2**61 - 1
P89 = 2**89 - 1

# Each branch of the remainder has a side here: powers of two, primes, and wraps past 2**39.
SIZES = [1, 2, 3, 10, 251, 257, 2**20, 1_000_003, 2**32 - 1, 2**32, 2**32 + 15, 2**39 - 7]
SIZES += [10**12 + 39, P61, 2**62 - 57, 2**63, 2**63 + 1, 3 * 2**62, WORD - 59, WORD - 1, WORD]
EDGE_INTS = [0, 1, -1, -2, 255, 256, P61 - 1, P61, P61 + 1, -P61, -P61 - 1, 2**63 - 1, -(2**63)]
EDGE_INTS += [2**63, WORD - 2, WORD - 1]


def multiply_shift(buckets, a, bits=64):
    return lambda x: a * x % 2**bits * buckets >> bits


def carter_wegman(buckets, a, b, prime=P89):
    return lambda x: (a * (x % WORD) + b) % prime % buckets


def dot_product(buckets, prime, seed):
    def formula(key):
        stream = SeedStream(seed)
        a, b = (stream.word() | stream.word() << 64 for _ in range(2))
        mask = 2 ** (prime - 1).bit_length() - 1
        coefficients = (c for c in (stream.word() & mask for _ in itertools.count()) if c < prime)
        words = (0, len(key) + 1, *key) if isinstance(key, tuple) else (key,)
        digits = b"".join((word % WORD).to_bytes(8, "little") for word in words)
        total = sum(digit * next(coefficients) for digit in digits) % prime
        return total if prime == buckets else ((a * total + b) % 2**128 >> 64) * buckets >> 64

    return formula


def codes(key):
    return list(map(ord, key) if isinstance(key, str) else key)


def utf8(key):
    return key.encode("utf-8", "surrogatepass") if isinstance(key, str) else key


def dek(key):
    h = len(key)
    for code in codes(key):
        h = (h << 5) ^ (h >> 27) ^ code
    return h


def string_hash(key, base):
    return sum(code * base**i for i, code in enumerate(reversed(codes(key))))


def fnv1a(key, bits):
    h, prime = (2166136261, 16777619) if bits == 32 else (14695981039346656037, 1099511628211)
    for byte in utf8(key):
        h = (h ^ byte) * prime % 2**bits
    return h


def one_at_a_time(key):
    h = 0
    for byte in utf8(key):
        h += byte
        h = (h + (h << 10)) % 2**32
        h ^= h >> 6
    h = (h + (h << 3)) % 2**32
    h ^= h >> 11
    return (h + (h << 15)) % 2**32


def pearson(key, permutation):
    lanes = range(8)
    for byte in utf8(key):
        lanes = [permutation[h ^ byte] for h in lanes]
    return int.from_bytes(bytes(lanes), "little")
