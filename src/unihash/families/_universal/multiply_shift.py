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
    """The high bits of a * x mod 2**64, for 64-bit ints, with an odd a. The fastest universal one.

    Two keys collide only if their products are less than 2**64 / buckets apart. That difference is
    a uniform odd multiple of a power of two, which gives the bound 2/buckets. It holds for the high
    bits alone: the low bits of `draw(2**64)` are poor. Sizes that are no power of two scale the
    product. The key 0 always lands in bucket 0.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MultiplyShiftFunction(name, buckets, stream.word() | 1)

    def collision_bound(self, buckets: int) -> float:
        """2/buckets, with `buckets` rounded down to a power of two."""
        return min(1.0, 4 / (1 << check_buckets(buckets).bit_length()))
