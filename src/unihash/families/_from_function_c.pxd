from libc.stdint cimport uint8_t, uint64_t

from unihash._base.divisor cimport Divisor
from unihash._hashing.function cimport HashFunction


cdef class ByteHashFunction(HashFunction):
    cdef Divisor divisor
    cdef uint64_t greatest  # of the answers that are right
    cdef bint is_compiled  # whether `digest` works
    cdef bint takes_words  # and no strings

    cdef uint64_t digest(self, const uint8_t* data, size_t size) noexcept nogil
    cdef uint64_t bucket_for(
        self, object key, const uint8_t* data, size_t size
    ) except? 0xFFFFFFFFFFFFFFFF
