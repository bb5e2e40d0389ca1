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
    """Multiplies the bits of an int key by a random 0/1 matrix, modulo 2.

    Two distinct keys differ in some bit, and that bit's random column makes the XOR of their hashes
    uniform. So with b rows, and 2**b buckets, they collide with probability 2**-b. For other
    numbers of buckets, the 64-bit hash from 64 rows is scaled to the range.

    The key 0 always lands in bucket 0. The family is linear, which makes it too weak for textbook
    cuckoo hashing.

    Args:
        key_bits: The width of the keys, from 1 to 4,096. Keys are ints in `range(2**key_bits)`.
            With 64, negative ints from -2**63 are accepted too, and are read modulo 2**64.
    """

    key_bits: int = attrs.field(default=64, converter=_check_key_bits)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return MatrixFunction(name, buckets, stream.words(self.key_bits).tolist())

    def member(self, rows: Iterable[Iterable[int]]) -> HashFunction:
        """Returns the hash function with the given matrix, onto `2**len(rows)` buckets.

        Args:
            rows: From 1 to 64 rows of 0s and 1s, all of one length of at most `key_bits`. The first
                row gives the highest bit of the hash, and the first column multiplies the highest
                bit of the key.
        """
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
        """Returns `ceil(2**64 / buckets) / 2**64`, which is 1/buckets for a power of two."""
        return -(-(2**64) // check_buckets(buckets)) / 2**64
