"""The families that compute modulo a prime."""

import operator
from collections.abc import Iterable

import attrs

from unihash._checks import check_int
from unihash.families._address import AddressFunction
from unihash.families._family import BuiltinFamily, scaled_bound
from unihash.families._function import HashFunction, check_buckets
from unihash.families._polynomial import PolynomialFunction
from unihash.families._primes import P61, is_prime, next_prime
from unihash.families._seeds import SeedStream


def _is_prime_above_octets(buckets: int) -> bool:
    return buckets > 255 and is_prime(buckets)


@attrs.frozen
class IPTuple(BuiltinFamily):
    """The sum of a random coefficient times each octet of an address, modulo a prime.

    Keys are IPv4 and IPv6 addresses, as text or from `ipaddress`, and tuples of 4, 6 or 16 octets.
    The spellings of one address hash alike, and its length counts as one more octet. Where two
    keys differ, just one value of that coefficient makes them collide, so the bound is 1/buckets
    for a prime above 255. For other sizes the sum is taken modulo 2**61 - 1, and spread over the
    buckets by multiply-add-shift.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        direct = _is_prime_above_octets(buckets)
        prime = buckets if direct else P61
        coefficients = [stream.below(prime) for _ in range(16)]
        length_weight = stream.below(prime)
        spreader = None if direct else stream
        return AddressFunction(name, buckets, prime, coefficients, length_weight, spreader)

    def member(self, coefficients: Iterable[int], buckets: int) -> HashFunction:
        """The textbook member, for keys of as many octets as there are `coefficients`."""
        buckets = check_buckets(buckets)
        if not _is_prime_above_octets(buckets):
            raise ValueError(f"buckets must be a prime above 255, not {buckets}")
        weights = [check_int("a coefficient", value, 0, buckets - 1) for value in coefficients]
        if len(weights) not in (4, 6, 16):
            raise ValueError(f"there must be 4, 6 or 16 coefficients, not {len(weights)}")
        function = AddressFunction(type(self).__name__, buckets, buckets, weights, None, None)
        function._recipe = IPTuple.member, (self, weights, buckets)
        return function

    def collision_bound(self, buckets: int) -> float:
        """1/buckets for a prime above 255; otherwise about 2**-61 more."""
        buckets = check_buckets(buckets)
        return 1 / buckets if _is_prime_above_octets(buckets) else scaled_bound(buckets, 1 / P61)

    def round_buckets(self, at_least: int) -> int:
        """The next prime above 255."""
        return next_prime(max(operator.index(at_least), 257))


@attrs.frozen
class Polynomial(BuiltinFamily):
    """A str or bytes as a polynomial, evaluated at a random point modulo 2**61 - 1.

    The coefficients are the length and type, then the bytes (UTF-8 for a str) seven at a time. Two
    keys of up to n bytes are different polynomials of degree at most ceil(n / 7), which agree at
    no more points than that. Multiply-add-shift then spreads the value over the buckets.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return PolynomialFunction(name, buckets, stream)

    def collision_bound(self, buckets: int, length: int = 2**20) -> float:
        """1/buckets + ceil(length / 7) / (2**61 - 1), for keys of up to `length` bytes."""
        degree = -(-check_int("length", length, 1, 2**58) // 7)
        return scaled_bound(buckets, degree / P61)
