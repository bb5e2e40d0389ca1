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
    """f(x) XOR g(d(x)) for 64-bit ints, where f, g and d are three simple tabulations.

    Fix g and d. Two keys differ in some byte, whose two words in f make their results independent
    and uniform, so the bound is that of `Tabulation`. The derived bytes d(x) break up the sets of
    four keys whose hashes XOR to 0 under simple tabulation. A busy member takes 48 KiB.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MixedFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """1/buckets, and at most 2**-66 more where `buckets` is no power of two."""
        return scaled_bound(buckets)
