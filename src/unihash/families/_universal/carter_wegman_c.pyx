"""The functions of CarterWegman and KIndependent: polynomials in the key, modulo 2**89 - 1."""

cimport cython
from libc.stdint cimport uint64_t

from unihash._base.divisor cimport Divisor, divisor_after, muladd89, remainder_of_halves
from unihash._hashing.function cimport HashFunction, IntFunction


cdef enum:
    MOST = 32

MOST_COEFFICIENTS = MOST


@cython.final
cdef class CarterWegmanFunction(IntFunction):
    """The coefficient of the highest power comes first."""

    cdef uint64_t coefficients[2 * MOST]  # each with its low word first
    cdef size_t terms
    cdef Divisor divisor

    def __init__(self, name, buckets, *coefficients):
        cdef size_t i
        HashFunction.__init__(self, name, buckets)
        self.terms = min(len(coefficients), MOST)
        for i in range(self.terms):
            self.coefficients[2 * i + 1], self.coefficients[2 * i] = divmod(coefficients[i], 2**64)
        self.divisor = divisor_after(self.last)

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        # Copies, which no store to `out` can change.
        cdef const uint64_t* given = self.coefficients
        cdef uint64_t[4] line = [given[0], given[1], given[2], given[3]]
        cdef uint64_t value[2]
        cdef Divisor divisor = self.divisor
        cdef size_t i, term, terms = self.terms
        for i in range(count):
            value[0], value[1] = line[0], line[1]
            muladd89(value, words[i], line + 2)
            for term in range(2, terms):
                muladd89(value, words[i], given + 2 * term)
            out[i] = remainder_of_halves(value[1], value[0], divisor)
        return count
