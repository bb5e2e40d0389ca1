"""What collects the hits of a search: all of them, the k nearest, or only who is linked to whom."""

import numpy as np

from unihash._base.limits import check_memory

cimport cython
from libc.stdint cimport SIZE_MAX, UINT32_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memmove, memset

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport read64, release, resize
from unihash._grouping.graph cimport flatten, unite


cdef struct Hit:
    uint32_t group
    uint32_t slot
    double distance


cdef enum:
    FEW = 48  # hits, which an insertion sort orders sooner than a radix sort

NO_HIT = UINT32_MAX

cdef object INT64 = np.dtype(np.int64), FLOAT64 = np.dtype(np.float64)
cdef object HIT = np.dtype([("group", "u4"), ("slot", "u4"), ("distance", "f8")])


def check_hits(count):
    """Refuses a result that would take over half the memory, at 48 bytes a hit while sorted."""
    if count > 2**16:  # asking the system would slow every small query
        check_memory(f"room for a result of {count:,} matches or more", 2 * 48 * count)


@cython.final
cdef class Job:
    """What the threads of one call share: the count of their hits, and whether to go on."""

    def abandon(self):
        self.is_abandoned = True

    cdef int poll(self) except -1:
        if self.is_abandoned:
            raise InterruptedError("another thread of this call has failed")
        return PyErr_CheckSignals()


cdef class Collector:
    cdef double bound(self, uint32_t group) noexcept nogil:
        return self.limit

    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil:
        return 0


@cython.final
cdef class Hits(Collector):
    """The hits within `limit`. Each group keeps its first `most`, by distance or else by slot."""

    cdef Job job
    cdef Hit* data
    cdef size_t count, capacity, most
    cdef bint nearest_first

    def __cinit__(self, Job job not None, size_t groups, double limit, bint nearest_first, most):
        self.job, self.groups, self.limit, self.nearest_first = job, groups, limit, nearest_first
        self.most = SIZE_MAX if most is None else most

    def __dealloc__(self):
        release(self.data)

    def __bool__(self):
        return self.count != 0

    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil:
        if self.count == self.capacity:
            with gil:
                self.make_room()
        self.data[self.count] = Hit(group, slot, distance)
        self.count += 1
        return 0

    cdef int make_room(self) except -1:
        cdef size_t more = self.capacity // 2 + 16
        if self.count // 2 // self.groups > self.most:
            self.sort()  # which drops at least half of them
        else:
            check_hits(self.job.hits)
            self.data = _allocate(self.data, self.capacity + more)
            self.capacity += more
            self.job.hits += more
        return 0

    cdef object sort(self):
        """Orders the hits, drops those past the most, and returns where each group starts."""
        offsets = np.zeros(self.groups + 1, INT64)
        cdef int64_t* starts = <int64_t*>address_of(offsets)
        cdef Hit* grouped = _allocate(NULL, self.count)
        cdef Hit* ordered
        cdef size_t i, group, start = 0, size, kept = 0
        with nogil:
            for i in range(self.count):
                starts[self.data[i].group + 1] += 1
            for group in range(self.groups):
                starts[group + 1] += starts[group]
            for i in range(self.count):
                group = self.data[i].group
                grouped[starts[group]] = self.data[i]
                starts[group] += 1
            for group in range(self.groups):
                size = starts[group] - start  # the scatter has moved each start to its group's end
                starts[group] = kept
                if size:
                    ordered = _sort(grouped + start, self.data + start, size, self.nearest_first)
                    memmove(self.data + kept, ordered, min(size, self.most) * sizeof(Hit))
                kept += min(size, self.most)
                start += size
        release(grouped)
        starts[self.groups] = self.count = kept
        return offsets

    def to_arrays(self):
        """(offsets, slots, distances), with group g's hits from offsets[g] to offsets[g + 1]."""
        cdef size_t i
        check_hits(self.count)
        offsets = self.sort()
        slots, distances = np.empty(self.count, INT64), np.empty(self.count, FLOAT64)
        cdef int64_t* slot_data = <int64_t*>address_of(slots)
        cdef double* distance_data = <double*>address_of(distances)
        with nogil:
            for i in range(self.count):
                slot_data[i], distance_data[i] = self.data[i].slot, self.data[i].distance
        return offsets, slots, distances

    def drain(self):
        """Removes the hits, and returns them unsorted, with the fields group, slot and distance."""
        hits = np.frombuffer((<char*>self.data)[: self.count * sizeof(Hit)], HIT)
        self.count = 0
        return hits


@cython.final
cdef class NearestHits(Collector):
    """The `k` nearest hits within `limit` for each group, of which there must be at least one.

    Each group has a heap with its worst hit on top. It starts full of NO_HIT at the limit.
    """

    cdef Hit* heaps
    cdef size_t k

    def __cinit__(self, size_t groups, double limit, size_t k):
        cdef size_t i
        self.groups, self.limit, self.k = groups, limit, k
        self.heaps = _allocate(NULL, groups * k)
        for i in range(groups * k):
            self.heaps[i] = Hit(0, UINT32_MAX, limit)

    def __dealloc__(self):
        release(self.heaps)

    cdef double bound(self, uint32_t group) noexcept nogil:
        return self.heaps[group * self.k].distance

    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil:
        cdef Hit* heap = self.heaps + group * self.k
        cdef Hit hit = Hit(group, slot, distance)
        cdef size_t at = 0, child = 1
        if not _precedes(&hit, heap):
            return 0
        while child < self.k:
            child += child + 1 < self.k and _precedes(heap + child, heap + child + 1)
            if not _precedes(&hit, heap + child):
                break
            heap[at] = heap[child]
            at, child = child, 2 * child + 1
        heap[at] = hit
        return 0

    def to_arrays(self):
        """(slots, distances), with a row for each group, nearest first. It ends the heaps' use."""
        shape = self.groups, self.k
        slots, distances = np.empty(shape, INT64), np.empty(shape, FLOAT64)
        cdef int64_t* slot_data = <int64_t*>address_of(slots)
        cdef double* distance_data = <double*>address_of(distances)
        cdef Hit* spare = _allocate(NULL, self.k)
        cdef Hit* ordered
        cdef size_t group, i
        with nogil:
            for group in range(self.groups):
                ordered = _sort(self.heaps + group * self.k, spare, self.k, True)
                for i in range(self.k):
                    slot_data[group * self.k + i] = ordered[i].slot
                    distance_data[group * self.k + i] = ordered[i].distance
        release(spare)
        return slots, distances


@cython.final
cdef class Components(Collector):
    """Unites the two slots of each pair within `limit`, and keeps no pair."""

    cdef object parents
    cdef int64_t* parent_data

    def __cinit__(self, size_t slots, double limit):
        self.groups, self.limit = slots, limit
        self.parents = np.arange(slots, dtype=INT64)
        self.parent_data = <int64_t*>address_of(self.parents)

    cdef int add(self, uint32_t group, uint32_t slot, double distance) except -1 nogil:
        unite(self.parent_data, group, slot)
        return 0

    def roots(self):
        """For each slot, the lowest one that it is connected to."""
        flatten(self.parent_data, self.groups)
        return self.parents


cdef Hit* _allocate(Hit* old, size_t count) except NULL:
    cdef Hit* data = <Hit*>resize(old, count * sizeof(Hit))
    if data == NULL:
        raise MemoryError(f"no memory is left for a result of {count:,} matches")
    return data


cdef inline bint _precedes(const Hit* a, const Hit* b) noexcept nogil:
    return a.slot < b.slot if a.distance == b.distance else a.distance < b.distance


cdef Hit* _sort(Hit* hits, Hit* spare, size_t count, bint nearest_first) noexcept nogil:
    """Sorts one group by distance and slot, or by slot. Returns the buffer with the result."""
    cdef size_t i, at
    cdef Hit hit
    if count > FEW:
        return _radix_sort(hits, spare, count, nearest_first)
    for i in range(1, count):
        hit, at = hits[i], i
        while at and (
            _precedes(&hit, hits + at - 1) if nearest_first else hit.slot < hits[at - 1].slot
        ):
            hits[at] = hits[at - 1]
            at -= 1
        hits[at] = hit
    return hits


cdef Hit* _radix_sort(Hit* hits, Hit* spare, size_t count, bint nearest_first) noexcept nogil:
    """By the bytes of a hit from the slot's lowest on: doubles from 0 up order as their bits do."""
    cdef size_t[256] starts
    cdef uint64_t[2] varying = [0, 0]
    cdef size_t i, byte, digit, total
    cdef bint slots_ascend = True
    for i in range(1, count):
        slots_ascend &= hits[i - 1].slot < hits[i].slot
        varying[0] |= <uint64_t>(hits[i].slot ^ hits[0].slot) << 32
        varying[1] |= read64(<uint8_t*>&hits[i].distance) ^ read64(<uint8_t*>&hits[0].distance)
    for byte in range(8 if slots_ascend else 4, 16 if nearest_first else 8):
        if not (<uint8_t*>varying)[byte]:
            continue
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[(<uint8_t*>(hits + i))[byte]] += 1
        total = 0
        for digit in range(256):
            starts[digit], total = total, total + starts[digit]
        for i in range(count):
            digit = (<uint8_t*>(hits + i))[byte]
            spare[starts[digit]] = hits[i]
            starts[digit] += 1
        hits, spare = spare, hits
    return hits
