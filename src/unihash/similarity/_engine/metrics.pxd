from libc.stdint cimport uint8_t


cdef class Metric:
    cdef readonly double limit

    cdef double distance(self, const uint8_t* a, const uint8_t* b, size_t nbytes) noexcept nogil
