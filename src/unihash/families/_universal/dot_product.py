"""The dot-product family: a random linear combination of the bytes of ints."""

import attrs

from unihash._base.exports import exported
from unihash._base.primes import P61
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import BuiltinFamily
from unihash._hashing.function import HashFunction
from unihash.families._universal.dot_product_c import DotProductFunction
from unihash.families._universal.ip_tuple import IPTuple, is_prime_above_octets


@exported("unihash.families")
@attrs.frozen
class DotProduct(BuiltinFamily):
    """The dot product of the key's bytes with random coefficients, modulo a prime.

    Keys are ints from -2**63 to 2**64 - 1, read modulo 2**64, and tuples of them of any length. A
    tuple's length is hashed along with its ints.

    This is the construction of `IPTuple`, with the same proof. If the number of buckets is a prime
    above 255, the collision probability is 1/buckets. Otherwise the sum is taken modulo 2**61 - 1
    and mapped to the buckets by multiply-add-shift.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        prime = buckets if is_prime_above_octets(buckets) else P61
        return DotProductFunction(name, buckets, prime, stream)

    def collision_bound(self, buckets: int) -> float:
        """Returns 1/buckets for a prime above 255, and about 2**-61 more for other sizes."""
        return IPTuple().collision_bound(buckets)

    def round_buckets(self, at_least: int) -> int:
        """Returns the smallest prime that is above 255 and at least `at_least`."""
        return IPTuple().round_buckets(at_least)
