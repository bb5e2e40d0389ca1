cimport cython
from libc.stdint cimport uint32_t

from unihash.families._function cimport HashFunction


@cython.final
@cython.no_gc_clear
cdef class Hasher:
    cdef object plan
    cdef tuple functions
    cdef HashFunction sole  # the function, where one word is the whole code; or else None
    cdef size_t draw, buckets, width
    cdef bint scales, takes_any_key

    cdef int encode(self, object key, uint32_t* code) except -1
    cdef bint rejects(self, object key, object error) except -1
