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
    """The default family of the dict-like tables, which accepts every hashable key.

    Keys are reduced to 64 bits and then hashed by simple tabulation. Ints, tuples and most other
    numbers are reduced by value, so ints that share a `hash()` collide no more often than others.
    Strings, bytes and all other types are reduced by `hash()`, so their buckets can differ between
    processes (see PYTHONHASHSEED). Use `ByValue` for anything that you save.

    Keys that are equal in a dict are equal here, with one exception: an object of your own class
    that compares equal to a built-in value. It matches an equal str or bytes, a whole number below
    2**61 - 1 in magnitude, and a fractional float above 1e-9 in magnitude. It does not match an
    equal tuple or any other number, unless it is itself a tuple or a `numbers.Number`.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return AnyKeyFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """Returns the bound of `ByValue`, which here excludes collisions of `hash()` itself.

        These keys, or parts of a tuple, are replaced by the int that `hash()` returns: strings,
        bytes, infinities, NaNs, numbers equal to a fractional float above 1e-9 in magnitude, and
        all types other than numbers and tuples. Keys that are then the same collide under every
        seed, for example 0.5 and 2**60, inf and 314159, or "" and 0.
        """
        return scaled_bound(buckets, SAME_WORD_CHANCE)
