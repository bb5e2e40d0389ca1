cimport cython
from libc.stdint cimport uint32_t

from unihash.tables._schemes._scheme cimport Codes, Scheme


@cython.final
@cython.no_gc
cdef class Chaining(Scheme):
    cdef uint32_t* following
    cdef size_t lane
    cdef uint32_t* full_chain  # the head of one that is known to have MAX_RUN links, or NULL
    cdef bint is_capped

    cdef uint32_t* link_before(self, uint32_t entry, size_t* position) noexcept


cdef Scheme overflow_area(Codes codes, size_t entry_limit)
