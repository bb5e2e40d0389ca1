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
    """Hashes a str or bytes as a polynomial, evaluated at a random point modulo 2**61 - 1.

    The first coefficient encodes the key's length and type, and the others are its bytes (UTF-8 for
    a str), seven at a time. Two distinct keys of up to n bytes are distinct polynomials of degree
    at most ceil(n / 7), so they agree at no more than that many points. Multiply-add-shift then
    maps the value to the buckets.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return PolynomialFunction(name, buckets, stream)

    def collision_bound(self, buckets: int, length: int = 2**20) -> float:
        """Returns 1/buckets + ceil(length / 7) / (2**61 - 1), for keys of up to `length` bytes.

        If `buckets` is not a power of two, it is up to 2**-66 more.
        """
        degree = -(-check_int("length", length, 1, 2**58) // 7)
        return scaled_bound(buckets, degree / P61)
