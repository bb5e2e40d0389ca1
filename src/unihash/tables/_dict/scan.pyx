"""The index of a tiny table: a byte of each entry's hash, compared eight at a time.

It places nothing, so it needs no secret: whatever the keys, a lookup compares at most SCAN_CAPACITY
of them. All such tables therefore hash by one fixed draw of their family, which decides what the
family takes and which keys are the same, just as a table's own draw does later.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from unihash._base.machine cimport lowest_bit, read64
from unihash.tables._dict.scheme cimport NO_ENTRY, Scheme, hashes_of


cdef extern from *:
    const uint64_t ONES "UINT64_C(0x0101010101010101)"


@cython.final
@cython.no_gc
cdef class ScanScheme(Scheme):
    """Its one bucket has a byte for each entry number, which is 0 while there is no such entry."""

    def __cinit__(self):
        self.stride = SCAN_ENTRIES // sizeof(uint32_t)

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        cdef size_t start, entry
        cdef uint64_t unlike, matches, marks = ONES * mark_of(self, hashes)
        for start in range(cursor[0] // 8 * 8, self.end, 8):
            unlike = read64(<uint8_t*>self.data + start) ^ marks
            matches = ~(((unlike & 0x7F * ONES) + 0x7F * ONES) | unlike) & 0x80 * ONES
            while matches:
                entry = start + lowest_bit(matches) // 8
                if entry >= cursor[0]:
                    cursor[0] = entry + 1
                    return entry
                matches &= matches - 1
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        (<uint8_t*>self.data)[entry] = mark_of(self, hashes_of(self.cache, entry))
        self.end = entry + 1  # it is the newest
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        (<uint8_t*>self.data)[entry] = 0
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        return 1

    cdef int copy_from(self, Scheme source, size_t entries) except -1:
        self.end = entries
        return Scheme.copy_from(self, source, entries)

    cdef Py_ssize_t audit(self) except -1:
        return SCAN_ENTRIES - (<char*>self.data)[:SCAN_ENTRIES].count(0)


cdef inline uint8_t mark_of(Scheme scheme, const uint32_t* hashes) noexcept:
    return <uint8_t>hashes[scheme.tag_source] or 1
