"""The IP tuple family: a random linear combination of the octets of an address."""

import operator
from collections.abc import Iterable

import attrs

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.primes import P61, is_prime, next_prime
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import BuiltinFamily, scaled_bound
from unihash._hashing.function import HashFunction, check_buckets
from unihash.families._universal.ip_tuple_c import AddressFunction


def is_prime_above_octets(buckets: int) -> bool:
    return buckets > 255 and is_prime(buckets)


@exported("unihash.families")
@attrs.frozen
class IPTuple(BuiltinFamily):
    """The dot product of an IP address's octets with random coefficients, modulo a prime.

    Keys are IPv4 and IPv6 addresses, as text or from `ipaddress`, and tuples of 4, 6 or 16 octets.
    All spellings of one address hash alike. The number of octets is hashed as one more octet.

    Let x and y differ in octet i, and fix the other coefficients. If the number of buckets is a
    prime p above 255, x[i] - y[i] is invertible modulo p, so exactly one of the p values of
    coefficient i gives a collision: the bound is 1/p. For other sizes the sum is taken modulo
    2**61 - 1, and mapped to the buckets by multiply-add-shift.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        direct = is_prime_above_octets(buckets)
        prime = buckets if direct else P61
        *coefficients, length_weight = stream.several_below(prime, 17)
        spreader = None if direct else stream
        return AddressFunction(name, buckets, prime, coefficients, length_weight, spreader)

    def member(self, coefficients: Iterable[int], buckets: int) -> HashFunction:
        """Returns the textbook hash function with the given coefficients.

        Args:
            coefficients: 4, 6 or 16 ints in `range(buckets)`. The function accepts only keys with
                that many octets.
            buckets: A prime above 255.
        """
        buckets = check_buckets(buckets)
        if not is_prime_above_octets(buckets):
            raise ValueError(f"buckets must be a prime above 255, not {buckets}")
        weights = [check_int("a coefficient", value, 0, buckets - 1) for value in coefficients]
        if len(weights) not in (4, 6, 16):
            raise ValueError(f"there must be 4, 6 or 16 coefficients, not {len(weights)}")
        function = AddressFunction(type(self).__name__, buckets, buckets, weights, None, None)
        function._recipe = IPTuple.member, (self, weights, buckets)
        return function

    def collision_bound(self, buckets: int) -> float:
        """Returns 1/buckets for a prime above 255, and about 2**-61 more for other sizes.

        The bound is for two different addresses. The spellings of one address, such as "::1",
        "0::01" and its `IPv6Address`, collide under every seed.
        """
        buckets = check_buckets(buckets)
        return 1 / buckets if is_prime_above_octets(buckets) else scaled_bound(buckets, 1 / P61)

    def round_buckets(self, at_least: int) -> int:
        """Returns the smallest prime that is above 255 and at least `at_least`."""
        return next_prime(max(operator.index(at_least), 257))
