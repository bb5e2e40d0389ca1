cimport cython
from libc.stdint cimport uint32_t

from unihash.tables._dict.scheme cimport CachedHashes, Scheme


@cython.final
@cython.no_gc
cdef class Chaining(Scheme):
    cdef uint32_t* following
    cdef size_t hash_used
    cdef uint32_t* full_chain  # the head of one that is known to have MAX_PROBES entries, or NULL
    cdef bint is_capped

    cdef uint32_t* slot_for(self, uint32_t entry, size_t* position) noexcept


cdef Scheme overflow_area(CachedHashes cache, size_t entry_limit)
