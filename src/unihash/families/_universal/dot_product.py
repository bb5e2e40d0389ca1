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
    """The sum of a random coefficient times each digit of the key, modulo a prime.

    Keys are 64-bit ints, and tuples of them of any length. The digits are their bytes, and those of
    a tuple's length. This is `IPTuple` for more keys, with the same proof and bounds: 1/buckets for
    a prime above 255, while other sizes spread a sum modulo 2**61 - 1 by multiply-add-shift.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        prime = buckets if is_prime_above_octets(buckets) else P61
        return DotProductFunction(name, buckets, prime, stream)

    def collision_bound(self, buckets: int) -> float:
        """1/buckets for a prime above 255; otherwise about 2**-61 more."""
        return IPTuple().collision_bound(buckets)

    def round_buckets(self, at_least: int) -> int:
        """The next prime above 255."""
        return IPTuple().round_buckets(at_least)
