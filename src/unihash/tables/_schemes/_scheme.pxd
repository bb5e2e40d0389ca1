cimport cython
from libc.stdint cimport uint32_t, uint64_t


cdef extern from "<stdint.h>":
    const uint32_t NO_ENTRY "UINT32_MAX"


cdef enum:
    MAX_LANES = 9


@cython.final
@cython.no_gc
cdef class Codes:
    cdef uint32_t* lanes
    cdef size_t width, room

    cdef int reserve(self, size_t room) except -1


@cython.no_gc
cdef class Scheme:
    cdef Codes codes
    cdef uint32_t* words  # `stride` of them for each bucket, all 0 when it is empty
    cdef size_t stride, buckets, entry_limit
    cdef uint64_t multiplier  # a lane times this, over 2**32, is a bucket
    cdef size_t tag_lane
    cdef uint32_t entry_bits, entry_mask
    cdef bint reads_two_buckets  # whether lane 1 names a bucket worth prefetching too

    cdef int allocate(
        self, Codes codes, size_t buckets, bint scales, size_t entry_limit
    ) except -1
    cdef void clear(self) noexcept

    # The next entry that may have this code, or NO_ENTRY. `cursor` starts at 0, and stays under
    # 2**32.
    cdef uint32_t next_match(self, const uint32_t* code, uint64_t* cursor) noexcept
    # Whether it found a place. If not, all other entries are still found.
    cdef bint insert(self, uint32_t entry) noexcept
    # Whether it held the entry.
    cdef bint remove(self, uint32_t entry) noexcept
    # The probes of a lookup of the entry, which need not be here.
    cdef size_t probes(self, uint32_t entry) noexcept
    # The number of entries held. Raises where the structure is broken.
    cdef Py_ssize_t audit(self) except -1
    cdef size_t nbytes(self) noexcept
    # The links that belong to a bucket, and in `count` how many.
    cdef const uint32_t* links_of(self, size_t bucket, size_t* count) noexcept


cdef inline uint32_t* code_of(Codes codes, size_t entry) noexcept nogil:
    return codes.lanes + entry * codes.width


cdef inline size_t bucket_of(Scheme scheme, uint32_t lane) noexcept nogil:
    return lane * scheme.multiplier >> 32


cdef inline size_t home_of(Scheme scheme, uint32_t entry) noexcept nogil:
    return bucket_of(scheme, code_of(scheme.codes, entry)[0])


cdef inline uint32_t tag_of(Scheme scheme, const uint32_t* code) noexcept nogil:
    return code[scheme.tag_lane] << scheme.entry_bits


cdef inline uint32_t link_to(Scheme scheme, uint32_t entry) noexcept nogil:
    return tag_of(scheme, code_of(scheme.codes, entry)) | (entry + 1)


cdef inline uint32_t entry_in(Scheme scheme, uint32_t link) noexcept nogil:
    return (link & scheme.entry_mask) - 1


cdef inline bint has_tag(Scheme scheme, uint32_t link, uint32_t tag) noexcept nogil:
    """False for an empty link, whatever the tag."""
    return <uint32_t>((link ^ tag) - 1) < scheme.entry_mask
