# optimize: 3
"""The functions of the CarterWegman family."""

cimport cython
from libc.stdint cimport uint64_t

from unihash._base.divisor cimport Divisor, divisor_after, muladd89
from unihash._hashing.function cimport HashFunction, IntFunction


@cython.final
cdef class CarterWegmanFunction(IntFunction):
    cdef uint64_t a[2]
    cdef uint64_t b[2]
    cdef Divisor divisor

    def __init__(self, name, buckets, a, b):
        HashFunction.__init__(self, name, buckets)
        self.a[1], self.a[0] = divmod(a, 2**64)
        self.b[1], self.b[0] = divmod(b, 2**64)
        self.divisor = divisor_after(self.last)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        cdef uint64_t[2] a = self.a, b = self.b  # copies, which no store to `out` can change
        cdef Divisor divisor = self.divisor
        cdef size_t i
        for i in range(count):
            out[i] = muladd89(a, words[i], b, divisor)
        return count
