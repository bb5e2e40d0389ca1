"""The universal families of ints that multiply: CarterWegman, MultiplyShift and DotProduct."""

import attrs

from unihash.families._family import BuiltinFamily
from unihash.families._function import HashFunction, check_buckets
from unihash.families._modular import IPTuple, _is_prime_above_octets
from unihash.families._primes import P61
from unihash.families._products import (
    CarterWegmanFunction,
    DotProductFunction,
    MultiplyShiftFunction,
)
from unihash.families._seeds import SeedStream
from unihash.families._sizes import PowerOfTwoFamily

_P89 = 2**89 - 1


@attrs.frozen
class CarterWegman(BuiltinFamily):
    """((a * x + b) mod p) mod buckets, for 64-bit ints, with the prime p = 2**89 - 1 and a > 0.

    As p is above every key, two keys go to a uniform pair of different residues. At most one in
    `buckets` of the other residues shares a bucket with the first, so the bound is 1/buckets at
    every size. Being linear, the family is too weak for textbook cuckoo hashing.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return CarterWegmanFunction(name, buckets, 1 + stream.below(_P89 - 1), stream.below(_P89))

    def collision_bound(self, buckets: int) -> float:
        """1/buckets."""
        return 1 / check_buckets(buckets)


@attrs.frozen
class MultiplyShift(PowerOfTwoFamily):
    """The high bits of a * x mod 2**64, for 64-bit ints, with an odd a. The quickest universal one.

    Two keys collide only if their products are less than 2**64 / buckets apart. That difference is
    a uniform odd multiple of a power of two, which gives the bound 2/buckets. It holds for the high
    bits alone: the low bits of `draw(2**64)` are poor. Sizes that are no power of two scale the
    product. The key 0 always lands in bucket 0.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MultiplyShiftFunction(name, buckets, stream.word() | 1)

    def collision_bound(self, buckets: int) -> float:
        """2/buckets, with `buckets` rounded down to a power of two."""
        return min(1.0, 4 / (1 << check_buckets(buckets).bit_length()))


@attrs.frozen
class DotProduct(BuiltinFamily):
    """The sum of a random coefficient times each digit of the key, modulo a prime.

    Keys are 64-bit ints, and tuples of them of any length. The digits are their bytes, and those of
    a tuple's length. This is `IPTuple` for more keys, with the same proof and bounds: 1/buckets for
    a prime above 255, while other sizes spread a sum modulo 2**61 - 1 by multiply-add-shift.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        prime = buckets if _is_prime_above_octets(buckets) else P61
        return DotProductFunction(name, buckets, prime, stream)

    def collision_bound(self, buckets: int) -> float:
        """1/buckets for a prime above 255; otherwise about 2**-61 more."""
        return IPTuple().collision_bound(buckets)

    def round_buckets(self, at_least: int) -> int:
        """The next prime above 255."""
        return IPTuple().round_buckets(at_least)
