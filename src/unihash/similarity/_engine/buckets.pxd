cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash.similarity._engine.rows cimport Rows


# `width` bits of a code, from bit `offset`. Codes share it if at most `radius` of those differ.
cdef struct Band:
    uint32_t offset, width, radius


cdef inline uint32_t cut(const uint32_t* code, const Band* band) noexcept nogil:
    cdef uint32_t word = band.offset // 32, skip = band.offset % 32
    cdef uint64_t bits = code[word]
    if skip + band.width > 32:
        bits |= <uint64_t>code[word + 1] << 32
    return bits >> skip & (<uint64_t>1 << band.width) - 1


# A run is where a bucket lies among the members, packed into a table's value. 0 is an empty one.
cdef enum:
    SIZE_BITS = 31


cdef inline size_t run_start(uint64_t run) noexcept nogil:
    return run >> SIZE_BITS


cdef inline size_t run_size(uint64_t run) noexcept nogil:
    return run & (<uint64_t>1 << SIZE_BITS) - 1


@cython.final
cdef class Buckets:
    cdef const Band* bands
    cdef const int64_t[::1] probes
    cdef uint32_t[::1] members, tags
    cdef size_t band_count, size
    cdef size_t reach  # above every slot among the members
    cdef readonly size_t largest  # the size of the fullest bucket
    cdef bint tagged
    cdef object layout

    cdef int check_fit(self, Rows rows, size_t reach) except -1
    cdef int check_runs(self, const int64_t[::1] runs) except -1
    cdef size_t place(
        self, size_t band, const uint64_t* items, uint64_t* keys, uint64_t* runs
    ) noexcept nogil
