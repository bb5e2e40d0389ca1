"""Carter and Wegman's linear family."""

import attrs

from unihash._base.exports import exported
from unihash._base.primes import P89
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import BuiltinFamily
from unihash._hashing.function import HashFunction, check_buckets
from unihash.families._universal.carter_wegman_c import CarterWegmanFunction


@exported("unihash.families")
@attrs.frozen
class CarterWegman(BuiltinFamily):
    """((a * x + b) mod p) mod buckets, for 64-bit ints, with the prime p = 2**89 - 1 and a > 0.

    As p is above every key, two keys go to a uniform pair of different residues. At most one in
    `buckets` of the other residues shares a bucket with the first, so the bound is 1/buckets at
    every size. Being linear, the family is too weak for textbook cuckoo hashing.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return CarterWegmanFunction(name, buckets, 1 + stream.below(P89 - 1), stream.below(P89))

    def collision_bound(self, buckets: int) -> float:
        """1/buckets."""
        return 1 / check_buckets(buckets)
