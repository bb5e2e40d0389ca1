# optimize: 3
"""Simple tabulation, the last step of four families and the fast path of the tables."""

from libc.stdint cimport uint8_t, uint64_t

from unihash._base.arithmetic cimport scale
from unihash._base.seeds cimport SeedStream
from unihash._hashing.function cimport HashFunction


cdef class TabulatedFunction(HashFunction):
    """XORs one table entry for each byte of a 64-bit int, and scales that to the buckets."""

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
