"""Mixed tabulation hashing, after Dahlgaard, Knudsen, Rotenberg and Thorup."""

import attrs

from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FullHashFamily, scaled_bound
from unihash._hashing.function import HashFunction
from unihash._hashing.tabulated import MixedFunction


@exported("unihash.families")
@attrs.frozen
class MixedTabulation(FullHashFamily):
    """Mixed tabulation hashing: f(x) XOR g(d(x)), where f, g and d are simple tabulations.

    Keys are ints from -2**63 to 2**64 - 1, read modulo 2**64.

    Fix g and d. Two distinct keys differ in some byte, and so read different random entries of f,
    which makes their hashes independent and uniform. The bound is therefore that of `Tabulation`.
    The derived bytes d(x) break up the sets of four keys whose hashes XOR to 0 under simple
    tabulation. A function that hashes many keys stores 48 KiB of tables.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MixedFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """Returns 1/buckets, plus at most 2**-66 if `buckets` is not a power of two."""
        return scaled_bound(buckets)
