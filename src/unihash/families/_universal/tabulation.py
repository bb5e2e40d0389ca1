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
    """Simple tabulation hashing: the XOR of one random table entry for each byte of the key.

    Keys are ints from -2**63 to 2**64 - 1, read modulo 2**64.

    Two distinct keys differ in some byte, and so read different random entries, which makes their
    64-bit hashes independent and uniform. The family is 3-independent, and is strong enough for
    cuckoo hashing, linear probing and MinHash. A function that hashes many keys stores 16 KiB of
    tables.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return TabulatedFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """Returns 1/buckets, plus at most 2**-66 if `buckets` is not a power of two."""
        return scaled_bound(buckets)
