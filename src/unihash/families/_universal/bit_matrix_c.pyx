# optimize: 1
"""The functions of the BitMatrix family."""

import operator

cimport cython
from libc.stdint cimport uint64_t

from unihash._base.arithmetic cimport scale
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.machine cimport lowest_bit
from unihash._hashing.function cimport HashFunction
from unihash._hashing.tabulated cimport TabulatedFunction, tabulate


@cython.final
cdef class MatrixFunction(TabulatedFunction):
    """A bit matrix, of which `columns[i]` is the image of the key's bit i.

    Each table holds the XOR of every subset of eight columns, so the product takes eight reads.
    """

    cdef list columns
    cdef uint64_t signed_excess, unsigned_excess  # bits that put a word outside the domain

    def __init__(self, name, buckets, columns):
        cdef size_t byte, value
        HashFunction.__init__(self, name, buckets)
        self.columns = list(columns)
        key_bits = <object>len(self.columns)
        self.unsigned_excess = 2**64 - (<object>1 << min(key_bits, 64))
        self.signed_excess = 2**63 if key_bits > 64 else self.unsigned_excess
        padded = self.columns + [0] * 64
        for byte in range(8):
            for value in range(1, 256):
                self.tables[byte][value] = (
                    self.tables[byte][value & (value - 1)]
                    ^ <uint64_t>padded[8 * byte + lowest_bit(value)]
                )

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Py_ssize_t start, key_bits = len(self.columns)
        cdef uint64_t word, product
        if key_bits == 64:
            return TabulatedFunction.hash_key(self, key)
        if not PyIndex_Check(key):
            self.refuse(TypeError, "ints", key)
        number = int(operator.index(key))
        if number < 0 or number.bit_length() > key_bits:
            self.refuse(ValueError, f"ints from 0 to 2**{key_bits} - 1", key)
        product = tabulate(self.tables[0], number & 0xFFFFFFFFFFFFFFFF)
        for start in range(64, key_bits, 64):
            word = number >> start & 0xFFFFFFFFFFFFFFFF
            while word:
                product ^= <uint64_t>self.columns[start + lowest_bit(word)]
                word &= word - 1
        return scale(product, self.last)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef size_t fitting = 0 if self.signed_excess else count
        cdef uint64_t excess = self.signed_excess if is_signed else self.unsigned_excess
        while fitting < count and not words[fitting] & excess:
            fitting += 1
        return TabulatedFunction.try_words(self, words, fitting, is_signed, out)
