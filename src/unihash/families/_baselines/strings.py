"""Well-known hashes of str and bytes. None has a bound, and only Murmur3 uses the seed."""

from functools import cache

import attrs

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FixedHashFamily, OwnSeedFamily, PrimeFamily
from unihash._hashing.function import HashFunction
from unihash.families._baselines.strings_c import (
    DEKFunction,
    DJB2Function,
    FNV1aFunction,
    JavaStringFunction,
    JenkinsFunction,
    Murmur3Function,
    PearsonFunction,
    StringHashFunction,
)


@exported("unihash.families")
@attrs.frozen
class DEK(PrimeFamily):
    """Knuth's shift-and-XOR hash of a str or bytes. It ignores the seed, and has no bound.

    From the length, each character gives `h = (h << 5) ^ (h >> 27) ^ ord(c)` on unbounded ints, and
    the bucket is `h % buckets`. That takes quadratic time, so keys have up to 65,536 characters.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DEKFunction(name, buckets)


def _check_base(base: int) -> int:
    return check_int("base", base, 1, 2**64 - 1)


@exported("unihash.families")
@attrs.frozen
class StringHash(PrimeFamily):
    """A str or bytes as a number in a fixed base. It ignores the seed, and has no bound.

    Each character gives `h = (h * base + ord(c)) % buckets`. Tables give it a prime, since a power
    of two would keep only the last few characters.
    """

    base: int = attrs.field(default=1024, converter=_check_base)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return StringHashFunction(name, buckets, self.base)


@exported("unihash.families")
@attrs.frozen
class FNV1a(FixedHashFamily):
    """FNV-1a of bytes, or of a str in UTF-8. It ignores the seed, and has no bound.

    The bucket is the 32-bit hash modulo the buckets, or above 2**32 buckets the 64-bit one.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return FNV1aFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Jenkins(FixedHashFamily):
    """One-at-a-time hash of bytes, or of a str in UTF-8. It ignores the seed, and has no bound.

    The bucket is the hash modulo the buckets. It has 32 bits, so it reaches 2**32 buckets at most.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return JenkinsFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Murmur3(OwnSeedFamily):
    """MurmurHash3 of bytes, or of a str in UTF-8, modulo the buckets.

    Up to 2**32 buckets it is the x86_32 variant, and above that the low word of x64_128. It has a
    seed but no bound: there are keys that collide under every seed. A seed in range(2**32) is
    Murmur's own.
    """

    _seed_bits = 32

    def _seeded(self, name: str, buckets: int, seed: int) -> HashFunction:
        return Murmur3Function(name, buckets, seed)


@exported("unihash.families")
@attrs.frozen
class DJB2(FixedHashFamily):
    """Bernstein's hash of bytes, or of a str in UTF-8. It ignores the seed, and has no bound.

    From 5381, each byte gives `h = 33 * h + byte` in 32 bits, and the bucket is `h % buckets`.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DJB2Function(name, buckets)


@exported("unihash.families")
@attrs.frozen
class JavaString(FixedHashFamily):
    """Java's `String.hashCode`, read as unsigned. It ignores the seed, and has no bound.

    Each UTF-16 code unit of a str, or each byte of a bytes, gives `h = 31 * h + unit` in 32 bits,
    and the bucket is `h % buckets`. So "Aa" and "BB" collide, as do all strings made of those.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return JavaStringFunction(name, buckets)


@cache
def _pearson_permutation() -> bytes:
    return bytes(SeedStream(0, "Pearson").words(256).argsort().tolist())


@exported("unihash.families")
@attrs.frozen
class Pearson(FixedHashFamily):
    """Pearson's hash of bytes, or of a str in UTF-8. It ignores the seed, and has no bound.

    Each byte gives `h = T[h ^ byte]`, for one fixed random permutation T. Runs that start from 0 to
    7 are the bytes of a word, lowest first, which is taken modulo the buckets.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return PearsonFunction(name, buckets, _pearson_permutation())
