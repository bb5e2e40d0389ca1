cimport cython
from libc.stdint cimport uint32_t

from unihash._base.buffer cimport Buffer
from unihash._base.machine cimport prefetch_far
from unihash.similarity._engine.buckets cimport Buckets
from unihash.similarity._engine.hits cimport Collector
from unihash.similarity._engine.metrics cimport Metric
from unihash.similarity._engine.rows cimport Rows


cdef enum:
    QUEUE = 128
    LINE = 64
    MOST_PREFETCHED = 1024  # bytes in one stretch; the processor follows on by itself


cdef struct Candidate:
    uint32_t query
    uint32_t band  # 0 if no earlier band can have offered it
    size_t place  # the slot, but for a fingerprint at first its place among the members


cdef inline void prefetch_all(const void* start, size_t nbytes) noexcept nogil:
    cdef size_t line, length = min(nbytes, <size_t>MOST_PREFETCHED)
    for line in range((length + LINE - 1) // LINE):
        prefetch_far(<const char*>start + line * LINE)
    if <size_t>start % LINE and length:
        prefetch_far(<const char*>start + length - 1)


@cython.final
@cython.no_gc
cdef class Verifier:
    cdef Metric metric
    cdef Rows stored, queries
    cdef Collector found
    cdef Buckets buckets  # the source of the candidates in the queue, or None
    cdef Buffer query_levels
    cdef bint by_bits
    cdef bint pairing  # then a pair counts from its earlier slot
    cdef bint offers_once  # in either order, so the later slot may be the query
    cdef size_t waiting, stale
    cdef Candidate[QUEUE] queue

    cdef int flush(self) except -1 nogil
    # Checks one candidate at once, which pays if its point is in the cache.
    cdef int check(self, uint32_t query, uint32_t slot, uint32_t band) except -1 nogil

    cdef int flush_fingerprints(self, size_t count) except -1 nogil
    cdef int flush_banded(self, size_t count) except -1 nogil
    cdef Py_ssize_t drop_far(self, size_t count) except -1 nogil
    cdef bint passes_earlier_block(self, uint32_t query, uint32_t slot, size_t band) noexcept nogil

    cdef inline int offer(self, uint32_t query, uint32_t band, size_t place) except -1 nogil:
        self.queue[self.waiting] = Candidate(query, band, place)
        self.waiting += 1
        return self.flush() if self.waiting == QUEUE else 0
