from libc.stdint cimport uint8_t


cdef class Metric:
    cdef readonly double limit

    # Past `bound`, only that fact is exact.
    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil
    # For vectors: the squared length of the difference of two at this distance.
    cdef double squared_gap(self, double distance) noexcept nogil
