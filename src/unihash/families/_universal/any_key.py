"""AnyKey, the default family of the tables."""

import attrs

from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FullHashFamily, scaled_bound
from unihash._hashing.function import HashFunction
from unihash.families._universal.by_value import SAME_WORD_CHANCE
from unihash.families._universal.by_value_c import AnyKeyFunction


@exported("unihash.families")
@attrs.frozen
class AnyKey(FullHashFamily):
    """Every hashable key, with dict's idea of which keys are the same. The default of the tables.

    Numbers and tuples are read by value, so those that share a `hash()` do not collide here.
    Strings, bytes and unknown types go by `hash()`, and so their layout follows PYTHONHASHSEED.
    The word is then tabulated.

    An object of an unknown type is matched with an equal str, bytes, int below 2**61 - 1 or float
    of at least 1e-9 in size, but not with an equal tuple or any other number.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return AnyKeyFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """ByValue's bound, with each part of a key that goes by `hash()` counted as that int.

        Those parts are strings, bytes, infinities, fractional floats above 1e-9 in size, and all
        types but numbers and tuples. So the exceptions are keys that differ only in parts of one
        `hash()`, which collide in every draw: 0.5 and 2**60, inf and 314159, or "" and 0.
        """
        return scaled_bound(buckets, SAME_WORD_CHANCE)
