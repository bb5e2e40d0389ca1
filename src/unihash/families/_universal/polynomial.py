"""Polynomial hashing of strings, modulo a Mersenne prime."""

import attrs

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.primes import P61
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FullHashFamily, scaled_bound
from unihash._hashing.function import HashFunction
from unihash.families._universal.polynomial_c import PolynomialFunction


@exported("unihash.families")
@attrs.frozen
class Polynomial(FullHashFamily):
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
