"""Functions that XOR one table entry per byte of the key, and scale that word to the buckets."""

import operator

cimport cython
from cpython.number cimport PyIndex_Check
from libc.stdint cimport uint8_t, uint64_t

from unihash._machine cimport lowest_bit
from unihash.families._arith cimport scale
from unihash.families._function cimport HashFunction
from unihash.families._seeds cimport SeedStream


cdef class TabulatedFunction(HashFunction):
    """Simple tabulation of a 64-bit int."""

    def __init__(self, name, buckets, SeedStream stream not None):
        HashFunction.__init__(self, name, buckets)
        stream.fill(self.tables[0], 8 * 256)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        return scale(tabulate(self.tables[0], self.word_of(key)), self.last)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t word, last = self.last
        cdef size_t i, byte
        for i in range(count):
            # From memory, loading a byte takes fewer instructions than shifting it out of a word.
            word = 0
            for byte in range(8):
                word ^= self.tables[byte][(<const uint8_t*>(words + i))[byte]]
            out[i] = scale(word, last)
        return count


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
