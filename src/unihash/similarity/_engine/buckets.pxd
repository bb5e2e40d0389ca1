cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from unihash.similarity._engine.coarse cimport CoarseVectors
from unihash.similarity._engine.rows cimport Rows


# `width` bits of a code, from bit `offset`. band_layout.py explains the other two.
cdef struct Band:
    uint32_t offset, width, radius, allowance


cdef inline uint32_t cut(const uint32_t* code, uint32_t offset, uint32_t width) noexcept nogil:
    """From 1 to 32 bits."""
    cdef uint32_t word = offset // 32, skip = offset % 32
    cdef uint64_t bits = code[word]
    if skip + width > 32:
        bits |= <uint64_t>code[word + 1] << 32
    return bits >> skip & (<uint64_t>1 << width) - 1


cdef enum:
    TAG_PADDING = 8  # a kernel may read this far past the end of a run

# A run is where a bucket lies among the members, packed into a table's value. 0 is an empty one.
cpdef enum:
    SIZE_BITS = 31


cdef inline size_t run_start(uint64_t run) noexcept nogil:
    return run >> SIZE_BITS


cdef inline size_t run_size(uint64_t run) noexcept nogil:
    return run & (<uint64_t>1 << SIZE_BITS) - 1


@cython.final
cdef class Buckets:
    cdef const Band* bands
    cdef const int64_t[::1] probes
    cdef const int32_t[::1] tag_limits
    cdef readonly uint32_t[::1] members
    cdef uint32_t[::1] tags
    cdef size_t band_count, size
    cdef size_t reach  # above every slot among the members
    cdef readonly size_t largest  # the size of the fullest bucket
    cdef bint tagged
    cdef uint32_t ring_bits, tag_bits
    cdef object layout
    cdef public CoarseVectors coarse  # of the members, or None

    cdef int check_fit(self, Rows rows, size_t reach) except -1
    cdef int check_runs(self, const int64_t[::1] runs) except -1 nogil
    cdef size_t place(
        self, size_t band, const uint64_t* items, uint64_t* keys, uint64_t* runs
    ) noexcept nogil

    cdef inline uint32_t key(self, const uint32_t* code, size_t band) noexcept nogil:
        return cut(code, self.bands[band].offset, self.bands[band].width)

    cdef inline uint32_t tag(self, const uint32_t* code, size_t band) noexcept nogil:
        """The bits that follow the band's key around the ring."""
        cdef uint32_t start = self.bands[band].offset + self.bands[band].width
        cdef uint32_t head = min(self.tag_bits, self.ring_bits - start)
        cdef uint32_t tag = cut(code, start, head) if head else 0
        return tag | cut(code, 0, self.tag_bits - head) << head if head < self.tag_bits else tag
