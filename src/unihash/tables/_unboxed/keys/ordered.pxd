cimport cython
from libc.stdint cimport int64_t

from unihash.tables._unboxed.keys.arena cimport Arena
from unihash.tables._unboxed.keys.string cimport StringKind


@cython.final
cdef class OrderedKind(StringKind):
    cdef Arena offsets  # of the record at each position; None if records have one width
    cdef Arena values  # a row for each position
    cdef size_t offsets_before

    cdef int64_t offset_at(self, size_t position) noexcept nogil
    # Before entries move: makes the arenas writable.
    cdef int own_entries(self) except -1
    # Puts an entry in the place of a removed one. Its slot must say so already.
    cdef void move_entry(self, size_t source, size_t target) noexcept nogil
    cdef void truncate(self, size_t size) noexcept
