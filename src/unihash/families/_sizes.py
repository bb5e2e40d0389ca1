"""Bases for the families that suit a prime number of buckets, or a power of two."""

import operator

from unihash.families._family import BuiltinFamily
from unihash.families._primes import next_prime


class PrimeFamily(BuiltinFamily):
    __slots__ = ()

    def round_buckets(self, at_least: int) -> int:
        """The next prime."""
        return next_prime(max(operator.index(at_least), 2))


class PowerOfTwoFamily(BuiltinFamily):
    __slots__ = ()

    def round_buckets(self, at_least: int) -> int:
        """The next power of two."""
        return 1 << (max(operator.index(at_least), 1) - 1).bit_length()
