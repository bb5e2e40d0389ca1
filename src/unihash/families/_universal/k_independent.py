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
    """A polynomial with k random coefficients in a 64-bit int, modulo 2**89 - 1 and the buckets.

    Through any k points with different keys passes exactly one polynomial of degree below k. So the
    residues of any k keys are independent and uniform, and two keys collide as two random residues
    do. `k` is from 2 to 32, and 5 is enough for linear probing in expected constant time.
    """

    k: int = attrs.field(default=5, converter=_check_k)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return CarterWegmanFunction(name, buckets, *(stream.below(P89) for _ in range(self.k)))

    def collision_bound(self, buckets: int) -> float:
        """1/buckets, and at most 2**-115 more since the buckets do not divide the prime."""
        return scaled_bound(buckets, hashes=P89)
