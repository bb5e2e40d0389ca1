cimport cython
from libc.stdint cimport uint32_t


@cython.final
cdef class Job:
    cdef size_t hits
    cdef bint is_abandoned

    # Raises if the search should stop.
    cdef int poll(self) except -1


cdef class Collector:
    cdef size_t groups  # the queries, or the slots that may be the earlier one of a pair
    cdef double limit

    # The greatest distance that the group has a use for.
    cdef double bound(self, uint32_t group) noexcept nogil
    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil
