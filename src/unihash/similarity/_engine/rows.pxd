cimport cython
from libc.stdint cimport uint8_t, uint32_t


cpdef enum:
    REMOVED = 0
    LIVE = 1
    BLANK = 2  # an item without features: it is stored, and matches nothing


@cython.final
@cython.no_gc
cdef class Rows:
    cdef readonly object points, codes, states
    cdef bytearray memory  # of a single row, which has no arrays
    cdef size_t count, point_bytes, code_words
    cdef size_t pins
    cdef bint is_writeable
    cdef const uint8_t* point_data
    cdef const uint32_t* code_data
    cdef const uint8_t* state_data

    cpdef put(self, size_t start, Rows rows)
    cdef int check_alike(self, Rows other) except -1

    cdef inline const uint8_t* point(self, size_t row) noexcept nogil:
        return self.point_data + row * self.point_bytes

    cdef inline const uint32_t* code(self, size_t row) noexcept nogil:
        return self.code_data + row * self.code_words


@cython.final
@cython.no_gc
cdef class Pin:
    cdef Rows rows
