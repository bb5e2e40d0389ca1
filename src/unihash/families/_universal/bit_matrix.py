"""The bit-matrix family: random linear maps over GF(2)."""

from collections.abc import Iterable

import attrs

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FullHashFamily, PowerOfTwoFamily
from unihash._hashing.function import HashFunction, check_buckets
from unihash.families._universal.bit_matrix_c import MatrixFunction

_MAX_KEY_BITS = 4096


def _check_key_bits(key_bits: int) -> int:
    return check_int("key_bits", key_bits, 1, _MAX_KEY_BITS)


@exported("unihash.families")
@attrs.frozen
class BitMatrix(FullHashFamily, PowerOfTwoFamily):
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
