cimport cython
from libc.stdint cimport uint8_t


cdef extern from "unihash/similarity/_engine/level_gaps.h" nogil:
    ctypedef int (*LevelGaps "uh_level_gaps")(
        const uint8_t*, const uint8_t*, size_t, int
    ) noexcept nogil
    LevelGaps pick_level_gaps "uh_pick_level_gaps"(int instruction_set)


@cython.final
cdef class CoarseVectors:
    cdef readonly object levels
    cdef uint8_t* data
    cdef size_t start, dimensions
    cdef double scale
    cdef LevelGaps level_gaps

    cdef void round(self, const float* vector, uint8_t* levels) noexcept nogil

    cdef inline bint is_far(self, const uint8_t* levels, size_t slot, double gap) noexcept nogil:
        """Whether the squared distance of the two vectors is certainly above `gap`."""
        cdef int most = <int>(1.001 * min(gap, 5.0) * self.scale * self.scale) + 1
        return self.level_gaps(levels, self.row(slot), self.dimensions, most) > most

    cdef inline uint8_t* row(self, size_t slot) noexcept nogil:
        return self.data + (slot - self.start) * self.dimensions
