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
    """Knuth's shift-and-XOR hash of a str or bytes.

    Starting with h as the key's length, each character c updates
    `h = (h << 5) ^ (h >> 27) ^ ord(c)` on unbounded ints. The bucket is `h % buckets`. That takes
    quadratic time, so keys are limited to 65,536 characters. It ignores the seed and has no
    collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DEKFunction(name, buckets)


def _check_base(base: int) -> int:
    return check_int("base", base, 1, 2**64 - 1)


@exported("unihash.families")
@attrs.frozen
class StringHash(PrimeFamily):
    """Reads a str or bytes as a number in a fixed base, modulo the number of buckets.

    Each character c updates `h = (h * base + ord(c)) % buckets`. Tables use a prime number of
    buckets with it, since with an even base a power of two would keep only the last characters. It
    ignores the seed and has no collision bound.

    Args:
        base: The base, from 1 to 2**64 - 1.
    """

    base: int = attrs.field(default=1024, converter=_check_base)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return StringHashFunction(name, buckets, self.base)


@exported("unihash.families")
@attrs.frozen
class FNV1a(FixedHashFamily):
    """The FNV-1a hash of bytes, or of a str in UTF-8, modulo the number of buckets.

    It uses the 32-bit variant for up to 2**32 buckets, and the 64-bit one above that. It
    ignores the seed and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return FNV1aFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Jenkins(FixedHashFamily):
    """Jenkins's one-at-a-time hash of bytes, or of a str in UTF-8, modulo the number of buckets.

    The hash has 32 bits, so it reaches at most 2**32 buckets. It ignores the seed and has no
    collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return JenkinsFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Murmur3(OwnSeedFamily):
    """MurmurHash3 of bytes, or of a str in UTF-8, modulo the number of buckets.

    It uses the x86_32 variant for up to 2**32 buckets, and the low 64 bits of x64_128 above that. A
    seed in `range(2**32)` is passed to MurmurHash3 unchanged. There is no collision bound: some
    keys collide under every seed.
    """

    _seed_bits = 32

    def _seeded(self, name: str, buckets: int, seed: int) -> HashFunction:
        return Murmur3Function(name, buckets, seed)


@exported("unihash.families")
@attrs.frozen
class DJB2(FixedHashFamily):
    """Bernstein's hash of bytes, or of a str in UTF-8, modulo the number of buckets.

    Starting from 5381, each byte updates `h = 33 * h + byte` in 32 bits. It ignores the seed and
    has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DJB2Function(name, buckets)


@exported("unihash.families")
@attrs.frozen
class JavaString(FixedHashFamily):
    """Java's `String.hashCode`, read as unsigned, modulo the number of buckets.

    Each UTF-16 code unit of a str, or each byte of a bytes, updates `h = 31 * h + unit` in 32 bits.
    So "Aa" and "BB" collide, as do all strings of equal length made of those two. It
    ignores the seed and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return JavaStringFunction(name, buckets)


@cache
def _pearson_permutation() -> bytes:
    return bytes(SeedStream(0, "Pearson").words(256).argsort().tolist())


@exported("unihash.families")
@attrs.frozen
class Pearson(FixedHashFamily):
    """Pearson's hash of bytes, or of a str in UTF-8, modulo the number of buckets.

    Each byte updates `h = T[h ^ byte]`, where T is one fixed random permutation. Eight runs, which
    start from h = 0 to 7, give the eight bytes of a little-endian 64-bit hash. It ignores the seed
    and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return PearsonFunction(name, buckets, _pearson_permutation())
