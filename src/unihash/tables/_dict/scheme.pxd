"""The contract of a collision scheme for the object tables.

A table numbers its entries, and caches a few 32-bit hashes for each: one for each function of the
scheme, and last one that supplies tags. A scheme stores a tagged index for each entry. Its low bits
are the entry's number plus one, so 0 is an empty slot, and its high bits are the tag, which rules
out most wrong entries before they are read.

A subclass sets `stride` in `__cinit__`, and must define the four methods marked "required":
`allocate` raises TypeError if one is missing. No method may run Python code, and none may read more
than MAX_PROBES slots to find one entry. `insert` refuses an entry instead, and `check()` reports a
scheme that does not.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._base.machine cimport prefetch


cdef extern from "<stdint.h>":
    const uint32_t NO_ENTRY "UINT32_MAX"


cdef enum:
    MAX_HASHES = 9


@cython.final
@cython.no_gc
cdef class CachedHashes:
    cdef uint32_t* data
    cdef size_t width, room

    cdef int reserve(self, size_t room) except -1


@cython.no_gc
cdef class Scheme:
    cdef CachedHashes cache
    cdef uint32_t* data  # `stride` values for each bucket, all 0 when it is empty
    cdef size_t stride, buckets, entry_limit
    cdef uint64_t multiplier  # a hash times this, over 2**32, is a bucket
    cdef size_t tag_source  # which of an entry's hashes supplies its tag
    cdef uint32_t entry_bits, entry_mask
    cdef bint reads_two_buckets  # whether the second hash names a bucket worth prefetching too

    # Required. The next entry that may have these hashes, or NO_ENTRY. `cursor` starts at 0, and
    # stays under 2**32.
    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept
    # Required. Whether it found a place. If not, all other entries must still be found.
    cdef bint insert(self, uint32_t entry) noexcept
    # Required. Whether it held the entry.
    cdef bint remove(self, uint32_t entry) noexcept
    # Required. The probes of a lookup of the entry, which need not be here.
    cdef size_t probes(self, uint32_t entry) noexcept

    # The defaults of the rest suit a scheme that keeps nothing but tagged indexes in `data`.
    cdef int allocate(
        self, CachedHashes cache, size_t buckets, bint scaled, size_t entry_limit
    ) except -1
    cdef void clear(self) noexcept
    # Takes the contents of a scheme of the same class and size, whose numbers are below `entries`.
    cdef int copy_from(self, Scheme source, size_t entries) except -1
    # The number of entries held. Raises AssertionError where the structure is broken.
    cdef Py_ssize_t audit(self) except -1
    cdef size_t nbytes(self) noexcept
    # The slots that belong to a bucket, and in `count` how many.
    cdef const uint32_t* slots_of(self, size_t bucket, size_t* count) noexcept
    # For a trace, the entries of a bucket, with None for each free slot. It alone may make objects.
    cdef list entries_in(self, size_t bucket)


cdef inline uint32_t* hashes_of(CachedHashes cache, size_t entry) noexcept nogil:
    return cache.data + entry * cache.width


cdef inline size_t bucket_of(Scheme scheme, uint32_t hash) noexcept nogil:
    return hash * scheme.multiplier >> 32


cdef inline size_t home_of(Scheme scheme, uint32_t entry) noexcept nogil:
    return bucket_of(scheme, hashes_of(scheme.cache, entry)[0])


cdef inline uint32_t tag_of(Scheme scheme, const uint32_t* hashes) noexcept nogil:
    return hashes[scheme.tag_source] << scheme.entry_bits


cdef inline uint32_t tagged_index(Scheme scheme, uint32_t entry) noexcept nogil:
    return tag_of(scheme, hashes_of(scheme.cache, entry)) | (entry + 1)


cdef inline uint32_t entry_in(Scheme scheme, uint32_t tagged) noexcept nogil:
    return (tagged & scheme.entry_mask) - 1


cdef inline bint has_tag(Scheme scheme, uint32_t tagged, uint32_t tag) noexcept nogil:
    """False for an empty slot, whatever the tag."""
    return <uint32_t>((tagged ^ tag) - 1) < scheme.entry_mask


cdef inline void prefetch_homes(Scheme scheme, const uint32_t* hashes) noexcept nogil:
    prefetch(scheme.data + scheme.stride * bucket_of(scheme, hashes[0]))
    if scheme.reads_two_buckets:
        prefetch(scheme.data + scheme.stride * bucket_of(scheme, hashes[1]))
