cimport cython
from libc.stdint cimport int64_t, uint32_t


@cython.final
cdef class Scorer:
    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] grams
    cdef const double[::1] weights, totals
    cdef double[::1] held  # the weight of each gram of the text in hand, and 0 for the others
    cdef Py_ssize_t in_hand

    cdef void hold(self, Py_ssize_t text) noexcept nogil
    cdef double cosine(self, Py_ssize_t other, int64_t start, double overlap) noexcept nogil
