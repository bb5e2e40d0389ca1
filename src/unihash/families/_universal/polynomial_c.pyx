# optimize: 3
"""The function of the Polynomial family."""

cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._base.arithmetic cimport P61, horner, scale, spread
from unihash._base.seeds cimport SeedStream
from unihash._hashing.function cimport StringFunction


@cython.final
cdef class PolynomialFunction(StringFunction):
    cdef uint64_t point
    cdef uint64_t spread_key[4]

    def __init__(self, name, buckets, SeedStream stream not None):
        StringFunction.__init__(self, name, buckets)
        self.point = stream.word_up_to(P61 - 1)
        stream.fill(self.spread_key, 4)

    cdef uint64_t hash_string(self, unsigned kind, const uint8_t* data, size_t size) noexcept nogil:
        return scale(spread(self.spread_key, horner(self.point, kind, data, size)), self.last)
