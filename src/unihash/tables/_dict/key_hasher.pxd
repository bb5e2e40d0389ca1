cimport cython
from libc.stdint cimport uint32_t, uint64_t


@cython.final
@cython.no_gc_clear
cdef class KeyHasher:
    cdef object config
    cdef tuple functions
    cdef const uint64_t* tables  # AnyKey's, if one 64-bit hash is all that a key needs; or NULL
    cdef size_t draw, buckets, width
    cdef bint scaled, takes_any_key

    cdef int hash_key(self, object key, uint32_t* hashes) except -1
    cdef bint rejects(self, object key, object error) except -1
