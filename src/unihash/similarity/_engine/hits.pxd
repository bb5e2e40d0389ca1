cimport cython
from libc.stdint cimport uint32_t


cdef struct Hit:
    uint32_t group  # the query, or the earlier slot of a pair
    uint32_t slot
    double distance


@cython.final
cdef class Hits:
    cdef Hit* data
    cdef size_t count, capacity, groups, limit
    cdef bint nearest_first

    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil
    cdef int make_room(self) except -1
    cdef object sort(self)
