cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._hashing.function cimport HashFunction
from unihash._hashing.tabulated cimport TabulatedFunction


@cython.final
@cython.no_gc_clear
cdef class TableOptions:
    cdef readonly object config, family
    cdef object known_seed  # None until it is needed, if none was given


@cython.final
@cython.no_gc_clear
cdef class KeyHasher:
    cdef TableOptions options
    cdef tuple functions
    cdef HashFunction first
    cdef TabulatedFunction any_key  # AnyKey's function, if a key needs no other; or None
    cdef size_t serial  # from 1. It says whose some hashes are, and keeps nothing alive
    cdef size_t draw, buckets, width
    cdef bint scaled, takes_any_key, of_one_class

    cdef int hash_key(self, object key, uint32_t* hashes) except -1
    cdef bint try_key(self, object key, uint32_t* hashes) except -1
    cdef void expect(self, size_t keys) noexcept


cdef TableOptions new_options(object config, object family, object seed)


cdef inline void split(uint64_t full_hash, uint32_t* hashes) noexcept:
    hashes[0], hashes[1] = full_hash >> 32, <uint32_t>full_hash
