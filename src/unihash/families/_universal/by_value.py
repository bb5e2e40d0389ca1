"""ByValue, the default family of everything that is saved."""

import attrs

from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FullHashFamily, scaled_bound
from unihash._hashing.function import HashFunction
from unihash.families._universal.by_value_c import ByValueFunction

# Two keys of up to 1 KiB share a word only if a drawn prime, one of over 2**54, divides a
# difference of 2**14 bits (at most 274 do), or a drawn point is one of the at most 2**12 roots
# of a polynomial modulo 2**61 - 1. Together that is less than this.
SAME_WORD_CHANCE = 2.0**-45


@exported("unihash.families")
@attrs.frozen
class ByValue(FullHashFamily):
    """Hashes keys by value, with the same result in every process and time zone.

    It accepts None, numbers, str, bytes, UUIDs, dates, times and durations, paths, enum members,
    `ipaddress` objects, and tuples of those, nested up to 1,000 deep. Equal numbers hash alike
    whatever their types, and so do datetimes that denote the same instant.

    An int64 is hashed directly by simple tabulation. Any other key is first reduced to 64 bits, by
    evaluating a polynomial at a random point or by taking it modulo a random prime.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return ByValueFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """Returns the bound of `Tabulation` plus 2**-45. It holds for keys of up to 1 KiB.

        A number counts at its full length, so `Decimal("1e9999")` is over that limit. Two kinds of
        distinct keys collide under every seed: any two NaNs, and enum members that have the same
        name and the same class name. So do tuples that differ only in those.
        """
        return scaled_bound(buckets, SAME_WORD_CHANCE)
