cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t


cdef struct Coordinate:
    uint32_t feature
    float value


cdef struct RecordVector:
    int64_t start  # of its coordinates, which end at the next record's start
    uint64_t filled  # a bit for each column that it has, modulo 64
    double total  # its squared length
    uint64_t numbers  # two bits for each that may count a series
    bint in_series


@cython.final
cdef class FieldVectors:
    cdef readonly size_t count
    cdef object arrays  # which the pointers lead into
    cdef RecordVector* records
    cdef Coordinate* coordinates
    cdef uint8_t* columns
    cdef const uint8_t* is_numeric  # for each feature
    cdef float* held  # the value of each feature of the record in hand, and 0 for the others
    cdef uint8_t* held_columns
    cdef size_t feature_count
    cdef Py_ssize_t in_hand
    cdef uint64_t comparable  # the columns that both sides of a linkage have

    cdef void hold(self, Py_ssize_t record) noexcept nogil
    # That of the record in hand with another.
    cdef double similarity(self, size_t other) noexcept nogil
    cdef double without_numbers(self, size_t other) noexcept nogil
    cdef double discounted(self, size_t other, double product) noexcept nogil
