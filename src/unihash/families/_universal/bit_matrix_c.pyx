"""The functions of the BitMatrix family."""

import operator

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint64_t

from unihash._base.arithmetic cimport scale
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.machine cimport lowest_bit, resize
from unihash._base.unbox cimport int64_of
from unihash._hashing.function cimport HashFunction
from unihash._hashing.tabulated cimport TABLE_WORDS, TabulatedFunction, tabulate


@cython.final
cdef class MatrixFunction(TabulatedFunction):
    """A bit matrix, of which `columns[i]` is the image of the key's bit i.

    Each table holds the XOR of every subset of eight columns, so the product takes eight reads.
    """

    cdef list columns
    cdef uint64_t signed_excess, unsigned_excess  # bits that put a word outside the domain

    def __cinit__(self):
        self.tables.words = <uint64_t*>resize(NULL, TABLE_WORDS * sizeof(uint64_t))
        if self.tables.words == NULL:
            raise MemoryError("no memory for the tables of a bit matrix")

    def __init__(self, name, buckets, columns):
        cdef uint64_t column
        cdef uint64_t* table
        cdef size_t bit, subset, subsets
        HashFunction.__init__(self, name, buckets)
        self.columns = list(columns)
        cdef size_t key_bits = len(self.columns)
        self.unsigned_excess = UINT64_MAX << key_bits if key_bits < 64 else 0
        self.signed_excess = 1ULL << 63 if key_bits > 64 else self.unsigned_excess
        for bit in range(64):
            table, subsets = self.tables.words + 256 * (bit // 8), 1 << bit % 8
            table[0], column = 0, self.columns[bit] if bit < key_bits else 0
            for subset in range(subsets):
                table[subsets + subset] = table[subset] ^ column

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t word
        if type(key) is int and int64_of(key, <int64_t*>&word) and not word & self.signed_excess:
            return scale(tabulate(&self.tables, word), self.last)
        return self.hash_any(key)

    cdef uint64_t hash_any(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Py_ssize_t start, key_bits = len(self.columns)
        cdef uint64_t word, product
        if key_bits == 64:
            return TabulatedFunction.hash_key(self, key)
        if not PyIndex_Check(key):
            self.refuse(TypeError, "ints", key)
        number = int(operator.index(key))
        if number < 0 or number.bit_length() > key_bits:
            self.refuse(ValueError, f"ints from 0 to 2**{key_bits} - 1", key)
        product = tabulate(&self.tables, number & 0xFFFFFFFFFFFFFFFF)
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
