"""The families that end in tabulation: Tabulation, BitMatrix, ByValue and AnyKey."""

from collections.abc import Iterable

import attrs

from unihash._checks import check_int
from unihash.families._family import BuiltinFamily, HashFamily, scaled_bound
from unihash.families._function import HashFunction, check_buckets
from unihash.families._seeds import SeedStream
from unihash.families._sizes import PowerOfTwoFamily
from unihash.families._tabulated import MatrixFunction, TabulatedFunction
from unihash.families._values import AnyKeyFunction, ByValueFunction

_MAX_KEY_BITS = 4096

# Two keys of up to 1 KiB share a word only if a drawn prime, one of over 2**54, divides a
# difference of 2**14 bits (at most 274 do), or a drawn point is one of the at most 2**12 roots
# of a polynomial modulo 2**61 - 1. Together that is less than this.
_SHARED_WORD = 2.0**-45


class _ScalingFamily(BuiltinFamily):
    """Its members scale a word whose bits are independent members, the same word at every size."""

    __slots__ = ()


def scales_a_word(family: HashFamily) -> bool:
    """Whether any bits of `family.draw(2**64, seed)` may stand in for a draw of fewer buckets."""
    return isinstance(family, _ScalingFamily) and type(family).draw is BuiltinFamily.draw


@attrs.frozen
class Tabulation(_ScalingFamily):
    """Simple tabulation of 64-bit ints: the XOR of one random word for each of the key's bytes.

    Two keys differ in some byte, whose two words make their results independent and uniform, so
    the bound is 1/buckets, but for rounding. It is 3-independent, and enough for cuckoo hashing,
    linear probing and MinHash. A member takes 16 KiB.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return TabulatedFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """1/buckets, and at most 2**-66 more where `buckets` is no power of two."""
        return scaled_bound(buckets)


def _check_key_bits(key_bits: int) -> int:
    return check_int("key_bits", key_bits, 1, _MAX_KEY_BITS)


@attrs.frozen
class BitMatrix(_ScalingFamily, PowerOfTwoFamily):
    """A random 0/1 matrix times the bits of the key, modulo 2.

    Keys are ints from 0 to 2**key_bits - 1; with 64 bits, negative ones from -2**63 as well. Where
    two keys differ, that column makes the difference of their products uniform, so with b rows
    they collide with probability 2**-b. Other sizes scale the product of 64 rows. The key 0 always
    lands in bucket 0, and being linear, the family is too weak for textbook cuckoo hashing.
    """

    key_bits: int = attrs.field(default=64, converter=_check_key_bits)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MatrixFunction(name, buckets, stream.words(self.key_bits).tolist())

    def member(self, rows: Iterable[Iterable[int]]) -> HashFunction:
        """The member with these rows. The first row and the first column are the high bits."""
        matrix = [[check_int("an entry of rows", bit, 0, 1) for bit in row] for row in rows]
        check_int("the number of rows", len(matrix), 1, 64)
        if any(len(row) != len(matrix[0]) for row in matrix):
            raise ValueError("rows must all have the same length")
        check_int("the length of a row", len(matrix[0]), 1, self.key_bits)
        columns = [
            sum(bit << 63 - row for row, bit in enumerate(column))
            for column in zip(*matrix, strict=True)
        ]
        function = MatrixFunction(type(self).__name__, 2 ** len(matrix), reversed(columns))
        function._recipe = BitMatrix.member, (self, matrix)
        return function

    def collision_bound(self, buckets: int) -> float:
        """1/buckets for a power of two; otherwise the share of the words that bucket 0 gets."""
        return -(-(2**64) // check_buckets(buckets)) / 2**64


@attrs.frozen
class ByValue(_ScalingFamily):
    """None, numbers, str, bytes and tuples of those, hashed alike in every process.

    Equal numbers are one key, whatever their types, and all NaNs hash alike. A key is reduced to a
    word, by a drawn polynomial or modulo a drawn prime unless it is an int64, and then tabulated.
    Tuples may be nested 1,000 deep.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return ByValueFunction(name, buckets, stream)

    def collision_bound(self, buckets: int) -> float:
        """Tabulation's bound plus 2**-45, for keys of up to 1 KiB with their numbers in full."""
        return scaled_bound(buckets, _SHARED_WORD)


@attrs.frozen
class AnyKey(_ScalingFamily):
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

        Those parts are strings, bytes, unknown types and fractional floats above 1e-9 in size.
        """
        return scaled_bound(buckets, _SHARED_WORD)
