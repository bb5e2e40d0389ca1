cimport cython
from libc.stdint cimport uint32_t

from unihash.similarity._engine.rows cimport Rows


cdef struct ChainLink:
    uint32_t code
    uint32_t older  # the next entry of the chain, counted from 1, or 0 at its end


@cython.final
cdef class Chains:
    cdef size_t start, stop, capacity
    cdef size_t offered  # the candidates that searches have drawn from here
    cdef size_t bands
    cdef int shift
    cdef object heads, links
    cdef uint32_t* head_data
    cdef ChainLink* link_data

    cdef bint extend(self, Rows rows, size_t stop) except -1

    cdef inline uint32_t* head(self, size_t band, uint32_t code) noexcept nogil:
        return self.head_data + band * self.capacity + (code >> self.shift)

    cdef inline ChainLink* link(self, size_t band, size_t entry) noexcept nogil:
        return self.link_data + (entry - 1) * self.bands + band
