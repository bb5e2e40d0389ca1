cimport cython
from libc.stdint cimport uint32_t, uint64_t


@cython.final
@cython.no_gc_clear
cdef class Hasher:
    cdef object plan
    cdef tuple functions
    cdef const uint64_t* tables  # AnyKey's, where one word is the whole code; or else NULL
    cdef size_t draw, buckets, width
    cdef bint scales, takes_any_key

    cdef int encode(self, object key, uint32_t* code) except -1
    cdef bint rejects(self, object key, object error) except -1
