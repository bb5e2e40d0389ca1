"""Average-link clustering along the edges between neighbours.

Edges wait in a queue for each thousandth of similarity, and are taken from the highest down. One
that joins two clusters is scored again, as the mean over their members, and waits in a lower queue
if that is lower. So a record joins a cluster only if it is like the whole, and nothing chains.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from unihash._base.arithmetic cimport mix
from unihash.dedupe._fields.vectors cimport FieldVectors


cpdef enum:
    LEVELS = 1000


cdef enum:
    STAND_INS = 6  # the most members of a cluster that a mean is taken over
    REMEMBERED = 1 << 16  # pairs of clusters, since many edges join the same two


@cython.final
cdef class MergeTree:
    """Record i heads a cluster until that joins the one of `parents[i]`, at `heights[i]`.

    Heights never rise on the way to a root, whose own is 0.
    """

    cdef readonly object parents, heights
    cdef FieldVectors vectors
    cdef const int64_t[::1] first, second
    cdef const double[::1] scores
    cdef int64_t[::1] parent, queues, behind
    cdef double[::1] height, lowest  # the latter is the height of a cluster's last merge
    cdef int32_t[::1] sizes
    cdef int32_t[:, ::1] stand_ins
    cdef uint64_t[::1] scored

    def __cinit__(
        self, FieldVectors vectors not None, const int64_t[::1] first not None,
        const int64_t[::1] second not None, const double[::1] scores not None,
    ):
        cdef int64_t edge
        self.vectors, self.first, self.second, self.scores = vectors, first, second, scores
        self.parent = self.parents = np.arange(vectors.count)
        self.height = self.heights = np.zeros(vectors.count)
        self.lowest, self.sizes = np.ones(vectors.count), np.ones(vectors.count, np.int32)
        self.stand_ins = np.repeat(self.parents.astype(np.int32)[:, None], STAND_INS, axis=1)
        self.queues, self.behind = np.full(LEVELS + 1, -1), np.empty(first.shape[0], np.int64)
        self.scored = np.zeros(REMEMBERED, np.uint64)
        for edge in reversed(range(first.shape[0])):
            self.enqueue(edge, scores[edge])

    def merge_level(self, size_t level):
        """Makes the merges of one queue. Call it for each level from LEVELS down."""
        cdef int64_t edge
        with nogil:
            while self.queues[level] >= 0:
                edge = self.queues[level]
                self.queues[level] = self.behind[edge]
                self.consider(edge, level)

    def meeting_heights(self, const int64_t[::1] first, const int64_t[::1] second):
        """The height at which each pair came into one cluster, or 0."""
        heights = np.ones(first.shape[0])
        cdef double[::1] out = heights
        cdef int64_t i, a, b
        with nogil:
            for i in range(first.shape[0]):
                a, b = first[i], second[i]
                while a != b and out[i]:
                    if self.height[a] < self.height[b] or (
                        self.height[a] == self.height[b] and self.sizes[a] > self.sizes[b]
                    ):
                        a, b = b, a
                    out[i], a = self.height[a], self.parent[a]
        return heights

    cdef inline void enqueue(self, int64_t edge, double score) noexcept nogil:
        cdef size_t level = <size_t>(score * LEVELS)
        self.behind[edge], self.queues[level] = self.queues[level], edge

    cdef inline int64_t root(self, int64_t record) noexcept nogil:
        while self.parent[record] != record:
            record = self.parent[record]
        return record

    cdef void consider(self, int64_t edge, size_t level) noexcept nogil:
        cdef int64_t a = self.root(self.first[edge]), b = self.root(self.second[edge])
        cdef double score = self.scores[edge]
        if a == b:
            return
        if self.sizes[a] < self.sizes[b] or (self.sizes[a] == self.sizes[b] and a > b):
            a, b = b, a
        cdef uint64_t key = mix(mix(a << 32 | b) ^ self.sizes[a] ^ <uint64_t>self.sizes[b] << 32)
        if self.sizes[a] > 1:
            if self.scored[key % REMEMBERED] == key and <size_t>(score * LEVELS) == level:
                return  # another edge between these two is waiting
            self.scored[key % REMEMBERED], score = key, self.mean_similarity(a, b)
        if <size_t>(score * LEVELS) < level:
            self.enqueue(edge, score)
        else:
            self.join(a, b, min(score, (level + 0.999) / LEVELS))

    cdef double mean_similarity(self, int64_t a, int64_t b) noexcept nogil:
        cdef int i, j, ours = min(self.sizes[a], STAND_INS), theirs = min(self.sizes[b], STAND_INS)
        cdef double total = 0
        for j in range(theirs):
            self.vectors.hold(self.stand_ins[b, j])
            for i in range(ours):
                total += self.vectors.similarity(self.stand_ins[a, i])
        return total / (ours * theirs)

    cdef void join(self, int64_t a, int64_t b, double height) noexcept nogil:
        """The larger cluster `a` takes in `b`. Each gives stand-ins by its share of the members."""
        cdef int32_t[STAND_INS] chosen
        cdef int64_t i, size = self.sizes[a] + self.sizes[b], count = min(size, STAND_INS)
        cdef int64_t from_b = (self.sizes[b] * count + size // 2) // size, from_a = count - from_b
        for i in range(from_a):
            chosen[i] = self.stand_ins[a, i * min(self.sizes[a], STAND_INS) // from_a]
        for i in range(from_b):
            chosen[from_a + i] = self.stand_ins[b, i * min(self.sizes[b], STAND_INS) // from_b]
        memcpy(&self.stand_ins[a, 0], chosen, count * sizeof(int32_t))
        self.height[b] = self.lowest[a] = min(height, self.lowest[a], self.lowest[b])
        self.parent[b], self.sizes[a] = a, size
