"""Wegman and Carter's k-independent family: a random polynomial in the key."""

import attrs

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.primes import P89
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import BuiltinFamily, scaled_bound
from unihash._hashing.function import HashFunction
from unihash.families._universal.carter_wegman_c import MOST_COEFFICIENTS, CarterWegmanFunction


def _check_k(k: int) -> int:
    return check_int("k", k, 2, MOST_COEFFICIENTS)


@exported("unihash.families")
@attrs.frozen
class KIndependent(BuiltinFamily):
    """A k-independent family: a random polynomial in the key, modulo the prime 2**89 - 1.

    Keys are ints from -2**63 to 2**64 - 1, read modulo 2**64. The bucket is the polynomial's value
    modulo the number of buckets.

    Exactly one polynomial of degree below k passes through any k points with distinct keys. So the
    values at any k distinct keys are independent and uniform.

    Args:
        k: The number of coefficients, from 2 to 32. Five are enough for linear probing to take
            expected constant time.
    """

    k: int = attrs.field(default=5, converter=_check_k)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return CarterWegmanFunction(name, buckets, *(stream.below(P89) for _ in range(self.k)))

    def collision_bound(self, buckets: int) -> float:
        """Returns 1/buckets, plus at most 2**-115 because `buckets` does not divide the prime."""
        return scaled_bound(buckets, hashes=P89)
