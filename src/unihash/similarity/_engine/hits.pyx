# optimize: 1
"""Collects the hits of a search, within the machine's memory, and puts them in order."""

import numpy as np

from unihash._base.limits import check_memory

cimport cython
from libc.stdint cimport SIZE_MAX, int64_t, uint32_t
from libc.stdlib cimport qsort

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport release, resize


cdef object INT64 = np.dtype(np.int64), FLOAT64 = np.dtype(np.float64)


def check_hits(count):
    """Refuses a result that would take over half the memory, at 48 bytes a hit while sorted."""
    if count > 2**16:  # asking the system would slow every small query
        check_memory(f"room for a result of {count:,} matches or more", 2 * 48 * count)


cdef int _by_slot(const void* a, const void* b) noexcept nogil:
    return ((<Hit*>a).slot > (<Hit*>b).slot) - ((<Hit*>a).slot < (<Hit*>b).slot)


cdef int _by_distance(const void* a, const void* b) noexcept nogil:
    cdef double first = (<Hit*>a).distance, second = (<Hit*>b).distance
    return _by_slot(a, b) if first == second else (first > second) - (first < second)


cdef Hit* _allocate(Hit* old, size_t count) except NULL:
    cdef Hit* data = <Hit*>resize(old, count * sizeof(Hit))
    if data == NULL:
        raise MemoryError(f"no memory is left for a result of {count:,} matches")
    return data


@cython.final
cdef class Hits:
    """The hits of `groups` groups, of which each keeps its first `limit`."""

    def __cinit__(self, size_t groups, bint nearest_first, limit=None):
        self.groups, self.nearest_first = groups, nearest_first
        self.limit = SIZE_MAX if limit is None else limit
        self.capacity = 16
        self.data = _allocate(NULL, self.capacity)

    def __dealloc__(self):
        release(self.data)

    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil:
        if self.count == self.capacity:
            with gil:
                self.make_room()
        self.data[self.count] = Hit(group, slot, distance)
        self.count += 1
        return 0

    cdef int make_room(self) except -1:
        if self.count // 2 // self.groups > self.limit:
            self.sort()  # which drops at least half of them
        else:
            check_hits(self.count)
            self.data = _allocate(self.data, self.capacity + self.capacity // 2)
            self.capacity += self.capacity // 2
        return 0

    cdef object sort(self):
        """Orders the hits, drops those past the limit, and returns where each group starts."""
        offsets = np.zeros(self.groups + 1, INT64)
        cdef int64_t* starts = <int64_t*>address_of(offsets)
        cdef Hit* grouped = _allocate(NULL, self.count)
        cdef size_t i, group, start = 0, size
        for i in range(self.count):
            starts[self.data[i].group + 1] += 1
        for group in range(self.groups):
            starts[group + 1] += starts[group]
        for i in range(self.count):
            group = self.data[i].group
            grouped[starts[group]] = self.data[i]
            starts[group] += 1
        self.count = 0
        try:
            for group in range(self.groups):
                size = starts[group] - start  # the scatter has moved each start to its group's end
                if size > 1:
                    PyErr_CheckSignals()
                    qsort(
                        grouped + start, size, sizeof(Hit),
                        _by_distance if self.nearest_first else _by_slot,
                    )
                starts[group] = self.count
                for i in range(start, start + min(size, self.limit)):
                    self.data[self.count] = grouped[i]
                    self.count += 1
                start += size
        finally:
            release(grouped)
        starts[self.groups] = self.count
        return offsets

    def to_arrays(self):
        """(offsets, slots, distances), with group g's hits from offsets[g] to offsets[g + 1]."""
        cdef size_t i
        check_hits(self.count)
        offsets = self.sort()
        slots, distances = np.empty(self.count, INT64), np.empty(self.count, FLOAT64)
        cdef int64_t* slot_data = <int64_t*>address_of(slots)
        cdef double* distance_data = <double*>address_of(distances)
        for i in range(self.count):
            slot_data[i], distance_data[i] = self.data[i].slot, self.data[i].distance
        return offsets, slots, distances
