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
    """Keys that are hashed by their value, alike in every process and time zone.

    They are None, numbers, str, bytes, UUIDs, dates, times and durations, paths, enum members,
    `ipaddress` objects, and tuples of those, nested up to 1,000 deep. Equal numbers are one key,
    whatever their types, and so are datetimes of one instant. A key is reduced to 64 bits, by a
    drawn polynomial or modulo a drawn prime unless it is an int64, and then tabulated.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return ByValueFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """Tabulation's bound plus 2**-45, for keys of up to 1 KiB with their numbers in full.

        It has two exceptions, which collide in every draw: any two NaNs, and enum members whose
        names and whose classes' names are the same.
        """
        return scaled_bound(buckets, SAME_WORD_CHANCE)
