"""The functions of the MultiplyShift family."""

cimport cython
from libc.stdint cimport uint64_t

from unihash._base.arithmetic cimport scale
from unihash._hashing.function cimport HashFunction, IntFunction


@cython.final
cdef class MultiplyShiftFunction(IntFunction):
    cdef uint64_t multiplier

    def __init__(self, name, buckets, multiplier):
        HashFunction.__init__(self, name, buckets)
        self.multiplier = multiplier

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t multiplier = self.multiplier, last = self.last
        cdef size_t i
        for i in range(count):
            out[i] = scale(multiplier * words[i], last)
        return count
