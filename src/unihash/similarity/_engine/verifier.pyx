"""Checks candidates against the metric, and passes the hits to a collector.

Candidates wait in a short queue, so that the cache misses of many overlap. One that shares several
bands with its query may be offered by each, and is accepted only from the first.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from unihash._base.buffer cimport Buffer
from unihash._base.machine cimport popcount, prefetch_far
from unihash.similarity._engine.rows cimport LIVE


cdef enum:
    POINTS_AHEAD = 12
    POINT_PREFIX = 256  # bytes, within which most far vectors are given up


@cython.final
@cython.no_gc
cdef class Verifier:
    cdef int flush(self) except -1 nogil:
        cdef size_t count = self.waiting
        self.waiting = 0
        return self.flush_fingerprints(count) if self.by_bits else self.flush_banded(count)

    cdef int flush_fingerprints(self, size_t count) except -1 nogil:
        cdef Candidate* queue = self.queue
        cdef size_t i
        for i in range(count):
            queue[i].place = self.buckets.members[queue[i].place]
            prefetch_far(self.stored.state_data + queue[i].place)
            prefetch_all(self.stored.point(queue[i].place), self.stored.point_bytes)
            prefetch_far(self.queries.point(queue[i].query))
        for i in range(count):
            self.check(queue[i].query, queue[i].place, queue[i].band)
        return 0

    cdef int flush_banded(self, size_t count) except -1 nogil:
        cdef Candidate* queue = self.queue
        cdef size_t i, band, kept = 0
        cdef size_t point_bytes = min(self.stored.point_bytes, <size_t>POINT_PREFIX)
        cdef const uint32_t* ours
        cdef const uint32_t* theirs
        for i in range(count):
            prefetch_far(self.stored.state_data + queue[i].place)
            prefetch_all(self.stored.code(queue[i].place), 4 * queue[i].band)
            prefetch_far(self.queries.code(queue[i].query))
        for i in range(count):
            ours, theirs = self.queries.code(queue[i].query), self.stored.code(queue[i].place)
            for band in range(queue[i].band):
                if ours[band] == theirs[band]:
                    break
            else:
                queue[kept] = queue[i]
                kept += 1
        if self.buckets is not None and self.buckets.coarse is not None:
            kept = self.drop_far(kept)
        for i in range(kept + POINTS_AHEAD):
            if i < kept:
                prefetch_all(self.stored.point(queue[i].place), point_bytes)
            if i >= POINTS_AHEAD:
                self.check(queue[i - POINTS_AHEAD].query, queue[i - POINTS_AHEAD].place, 0)
        return 0

    cdef Py_ssize_t drop_far(self, size_t count) except -1 nogil:
        """Returns how many candidates are left, of those whose coarse vectors are near enough."""
        cdef Candidate* queue = self.queue
        cdef size_t i, kept = 0, dimensions = self.buckets.coarse.dimensions
        cdef Py_ssize_t query = -1
        cdef double gap = 0
        if self.query_levels is None:
            with gil:
                self.query_levels = Buffer()
        cdef uint8_t* levels = <uint8_t*>self.query_levels.reserve(dimensions)
        for i in range(min(count, <size_t>POINTS_AHEAD)):
            prefetch_all(self.buckets.coarse.row(queue[i].place), dimensions)
        for i in range(count):
            if i + POINTS_AHEAD < count:
                prefetch_all(self.buckets.coarse.row(queue[i + POINTS_AHEAD].place), dimensions)
            if queue[i].query != query:
                query = queue[i].query
                self.buckets.coarse.round(<const float*>self.queries.point(query), levels)
                gap = self.metric.squared_gap(self.found.bound(query))
            queue[kept] = queue[i]
            kept += not self.buckets.coarse.is_far(levels, queue[i].place, gap)
        return kept

    cdef int check(self, uint32_t query, uint32_t slot, uint32_t band) except -1 nogil:
        if self.stored.state_data[slot] != LIVE:
            self.stale += 1
            return 0
        if self.pairing and slot <= query:
            if not self.offers_once:
                return 0
            query, slot = slot, query
        cdef double bound = self.found.bound(query)
        cdef double distance = self.metric.distance(
            self.queries.point(query), self.stored.point(slot), self.stored.point_bytes, bound
        )
        if distance <= bound and not (band and self.passes_earlier_block(query, slot, band)):
            self.found.add(query, slot, distance)
        return 0

    cdef bint passes_earlier_block(self, uint32_t query, uint32_t slot, size_t band) noexcept nogil:
        cdef const uint32_t* ours = self.queries.code(query)
        cdef const uint32_t* theirs = self.stored.code(slot)
        cdef size_t i
        cdef uint32_t gaps
        for i in range(band):
            gaps = popcount(self.buckets.key(ours, i) ^ self.buckets.key(theirs, i))
            if gaps <= self.buckets.bands[i].radius:
                gaps += popcount(self.buckets.tag(ours, i) ^ self.buckets.tag(theirs, i))
                if gaps <= self.buckets.bands[i].allowance:
                    return True
        return False
