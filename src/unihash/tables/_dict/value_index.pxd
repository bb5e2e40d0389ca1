cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash.tables._dict.scheme cimport CachedHashes, Scheme


cdef enum:
    UNSEEN = 0  # an entry of the scheme or the overflow area that no lookup has tried to move here
    OPAQUE = 1  # it has no digest, and so stays there
    INDEXED = 2
    NO_DIGEST = -1


cdef struct Neighbors:
    uint32_t previous, following  # entry numbers plus one, or 0


@cython.final
@cython.no_gc_clear
cdef class ValueIndex:
    cdef object digester
    cdef CachedHashes cache, digests
    cdef Scheme by_digest
    cdef tuple arrays  # which own what follows
    cdef uint8_t* states
    cdef uint32_t* heads
    cdef Neighbors* neighbors

    cdef int64_t digest(self, object key) except -2
    cdef uint32_t* head(self, const uint32_t* hashes) noexcept
    cdef void insert(self, uint32_t entry, uint32_t digest) noexcept
    cdef bint remove(self, uint32_t entry) noexcept
    cdef uint32_t next_match(
        self, const uint32_t* hashes, int64_t digest, uint64_t* cursor
    ) noexcept
    cdef Py_ssize_t nbytes(self) except -1
