cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._entries cimport Entries
from unihash.tables._hasher cimport Hasher
from unihash.tables._schemes._scheme cimport NO_ENTRY, Codes, Scheme


@cython.final
@cython.no_gc_clear
cdef class Layout:
    cdef Hasher hasher
    cdef Codes codes
    cdef Scheme scheme
    cdef Scheme overflow  # None until it is needed
    cdef readonly size_t capacity, misplaced
    cdef readonly uint64_t fingerprint

    cdef int add_to_overflow(self, uint32_t entry) except -1
    cdef void remove(self, uint32_t entry) noexcept
    cdef int fill(self, Entries entries, Codes source) except -1
    cdef void take_fingerprint(self, size_t count, Entries entries) noexcept
    cdef uint32_t next_in_overflow(self, const uint32_t* code, uint64_t* cursor) noexcept


cdef inline int add(Layout layout, uint32_t entry) except -1:
    """Places an entry whose code is stored. Returns 1 if it is misplaced, and otherwise 0."""
    return 0 if layout.scheme.insert(entry) else layout.add_to_overflow(entry)


cdef inline uint32_t next_match(Layout layout, const uint32_t* code, uint64_t* cursor) noexcept:
    """As a scheme's, over the scheme with cursor[0] and then the overflow area with cursor[1]."""
    cdef uint32_t entry = NO_ENTRY if cursor[1] else layout.scheme.next_match(code, cursor)
    if entry == NO_ENTRY and layout.overflow is not None:
        return layout.next_in_overflow(code, cursor)
    return entry


cdef inline bint same_code(const uint32_t* one, const uint32_t* other, size_t width) noexcept:
    cdef size_t i
    for i in range(width):
        if one[i] != other[i]:
            return False
    return True


cdef inline void copy_code(const uint32_t* source, uint32_t* target, size_t width) noexcept:
    cdef size_t i
    target[0], target[1] = source[0], source[1]
    for i in range(2, width):
        target[i] = source[i]
