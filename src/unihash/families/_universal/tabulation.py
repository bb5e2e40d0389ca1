"""Simple tabulation hashing, after Zobrist and Pătraşcu and Thorup."""

import attrs

from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FullHashFamily, scaled_bound
from unihash._hashing.function import HashFunction
from unihash._hashing.tabulated import TabulatedFunction


@exported("unihash.families")
@attrs.frozen
class Tabulation(FullHashFamily):
    """Simple tabulation of 64-bit ints: the XOR of one random word for each of the key's bytes.

    Two keys differ in some byte, whose two words make their results independent and uniform, so
    the bound is 1/buckets, but for rounding. It is 3-independent, and enough for cuckoo hashing,
    linear probing and MinHash. A member that hashes many keys takes 16 KiB.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return TabulatedFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """1/buckets, and at most 2**-66 more where `buckets` is no power of two."""
        return scaled_bound(buckets)
