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
    """Carter and Wegman's universal family, `((a * x + b) mod p) mod buckets`.

    Keys are ints from -2**63 to 2**64 - 1, read modulo 2**64. The prime p is 2**89 - 1, and a and b
    are random with a > 0.

    Since p is larger than every key, two distinct keys map to a uniformly random pair of distinct
    residues. At most a fraction 1/buckets of the other residues share a bucket with the first, so
    the collision probability is at most 1/buckets for any number of buckets. The family is linear,
    which makes it too weak for textbook cuckoo hashing.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return CarterWegmanFunction(name, buckets, 1 + stream.below(P89 - 1), stream.below(P89))

    def collision_bound(self, buckets: int) -> float:
        """Returns 1/buckets."""
        return 1 / check_buckets(buckets)
