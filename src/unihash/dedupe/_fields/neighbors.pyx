"""Each record's nearest others, in a bounded time for each, from postings of the features.

A record reads the postings of its features, the most telling for their length first, until its
budget is spent. The records that those add up to the most for are then scored in full.
"""

import numpy as np

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t, uint32_t

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.machine cimport prefetch
from unihash.dedupe._fields.vectors cimport Coordinate, FieldVectors


cdef struct Scored:
    float score
    uint32_t index


cdef enum:
    LINE = 64


@cython.final
cdef class NeighborSearch:
    """Among the records from `start` to `stop`. A search reads at most about `budget` postings."""

    cdef FieldVectors vectors
    cdef size_t budget
    cdef int64_t[::1] heads  # the postings of feature f are postings[heads[f]:heads[f + 1]]
    cdef object arrays
    cdef Scored* postings
    cdef float* sums  # for each record; 0 between searches
    cdef uint32_t* met
    cdef Buffer ranked

    def __cinit__(self, FieldVectors vectors not None, size_t start, size_t stop, size_t budget):
        cdef int64_t at, record, place
        cdef Coordinate coordinate
        cdef float scale
        self.vectors, self.budget, self.ranked = vectors, budget, Buffer()
        cdef int64_t[::1] left = np.zeros(vectors.feature_count + 1, np.int64)
        for at in range(vectors.records[start].start, vectors.records[stop].start):
            left[vectors.coordinates[at].feature] += 1
        # Of a longer list, a search would read no more than this.
        left = np.minimum(left, budget)
        self.heads = np.cumsum(np.append(0, left))
        self.arrays = [
            np.empty(self.heads[vectors.feature_count] + 1, np.int64),
            np.zeros(vectors.count, np.float32), np.empty(budget + 1, np.uint32),
        ]
        self.postings = <Scored*>address_of(self.arrays[0])
        self.sums = <float*>address_of(self.arrays[1])
        self.met = <uint32_t*>address_of(self.arrays[2])
        with nogil:
            for record in range(start, stop):
                scale = 1 / sqrt(vectors.records[record].total)
                for at in range(vectors.records[record].start, vectors.records[record + 1].start):
                    coordinate = vectors.coordinates[at]
                    if left[coordinate.feature]:
                        place = self.heads[coordinate.feature + 1] - left[coordinate.feature]
                        self.postings[place] = Scored(coordinate.value * scale, record)
                        left[coordinate.feature] -= 1

    def nearest(self, const int64_t[::1] records not None, size_t count):
        """Two matrices with a row for each record: `count` others, and their similarities.

        The nearest comes first. Where there are too few, the rest is -1 with a similarity of 0.
        """
        others = np.full((records.shape[0], count), -1, np.int32)
        scores = np.zeros(others.shape, np.float32)
        cdef int32_t[:, ::1] other_out = others
        cdef float[:, ::1] score_out = scores
        cdef Buffer room = Buffer()
        cdef Scored* best = <Scored*>room.reserve(count * sizeof(Scored))
        cdef size_t i, j, found
        with nogil:
            for i in range(<size_t>records.shape[0]):
                found = self.choose(records[i], self.add_up(records[i]), best, count)
                self.score(records[i], best, found)
                for j in range(found):
                    other_out[i, j], score_out[i, j] = best[j].index, best[j].score
        return others, scores

    cdef Py_ssize_t add_up(self, size_t record) except -1 nogil:
        """Adds to `sums`, and returns how many records it has listed in `met`."""
        cdef size_t start = self.vectors.records[record].start
        cdef size_t size = self.vectors.records[record + 1].start - start
        cdef const Coordinate* own = self.vectors.coordinates + start
        cdef Scored* ranked = <Scored*>self.ranked.reserve(size * sizeof(Scored))
        cdef size_t i, length, listed = 0, left = self.budget
        cdef const Scored* posting
        cdef const Scored* stop
        cdef float value
        cdef float* sums = self.sums
        cdef uint32_t* met = self.met
        for i in range(size):
            ranked[i] = Scored(own[i].value * own[i].value / (self.length(own[i].feature) + 1), i)
        _make_heap(ranked, size, 1)
        while size and left:
            i, size = ranked[0].index, size - 1
            _replace_top(ranked, size, ranked[size], 0, 1)
            posting, value = self.postings + self.heads[own[i].feature], own[i].value
            length = min(self.length(own[i].feature), left)
            stop, left = posting + length, left - length
            while posting < stop:
                met[listed] = posting.index
                listed += sums[posting.index] <= 0
                sums[posting.index] += value * posting.score
                posting += 1
        return listed

    cdef inline size_t length(self, size_t feature) noexcept nogil:
        return self.heads[feature + 1] - self.heads[feature]

    cdef size_t choose(
        self, size_t record, size_t listed, Scored* best, size_t count
    ) noexcept nogil:
        """Finds the `count` highest sums, and sets all to 0 again."""
        cdef size_t i, found = 0
        cdef Scored next
        self.sums[record] = 0
        for i in range(listed):
            next = Scored(self.sums[self.met[i]], self.met[i])
            self.sums[next.index] = 0
            if found == count:
                if next.score > best[0].score:
                    _replace_top(best, count, next, 0, -1)
            elif next.score > 0:
                best[found] = next
                found += 1
                if found == count:
                    _make_heap(best, count, -1)
        return found

    cdef void score(self, size_t record, Scored* best, size_t count) noexcept nogil:
        """Replaces the sums by similarities, and sorts by those."""
        cdef size_t i, at
        cdef int64_t place
        cdef Scored next
        for i in range(count):
            prefetch(self.vectors.records + best[i].index)
        self.vectors.hold(record)
        for i in range(count):
            if i + 2 < count:
                place = self.vectors.records[best[i + 2].index].start
                for at in range(8):
                    prefetch(<char*>(self.vectors.coordinates + place) + LINE * at)
            next, at = Scored(self.vectors.similarity(best[i].index), best[i].index), i
            while at and best[at - 1].score < next.score:
                best[at] = best[at - 1]
                at -= 1
            best[at] = next


cdef inline void _replace_top(
    Scored* heap, size_t size, Scored entry, size_t at, int sign
) noexcept nogil:
    """In a heap with the highest score on top, or the lowest if `sign` is -1."""
    cdef size_t child = 2 * at + 1
    while child < size:
        child += child + 1 < size and sign * heap[child + 1].score > sign * heap[child].score
        if sign * heap[child].score <= sign * entry.score:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = entry


cdef inline void _make_heap(Scored* heap, size_t size, int sign) noexcept nogil:
    cdef size_t at = size // 2
    while at:
        at -= 1
        _replace_top(heap, size, heap[at], at, sign)
