"""Dietzfelbinger's multiply-shift family."""

import attrs

from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import PowerOfTwoFamily
from unihash._hashing.function import HashFunction, check_buckets
from unihash.families._universal.multiply_shift_c import MultiplyShiftFunction


@exported("unihash.families")
@attrs.frozen
class MultiplyShift(PowerOfTwoFamily):
    """Dietzfelbinger's multiply-shift: the high bits of `a * x mod 2**64`, for a random odd a.

    This is the fastest of the universal families. Keys are ints from -2**63 to 2**64 - 1, read
    modulo 2**64. If the number of buckets is not a power of two, the product is scaled to it.

    Two keys collide only if their products are less than 2**64 / buckets apart. The difference of
    the products is a uniformly random odd multiple of a fixed power of two, which gives the bound
    2/buckets. It holds only for the high bits: the low bits of `draw(2**64)` are poor. The key 0
    always lands in bucket 0.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MultiplyShiftFunction(name, buckets, stream.word() | 1)

    def collision_bound(self, buckets: int) -> float:
        """Returns 2/buckets, with `buckets` rounded down to a power of two, and at most 1."""
        return min(1.0, 4 / (1 << check_buckets(buckets).bit_length()))
