cimport cython

from unihash.similarity._engine.chains cimport Chains
from unihash.similarity._engine.metrics cimport Metric
from unihash.similarity._engine.rows cimport Pin, Rows


@cython.final
cdef class Usage:
    cdef public size_t queries, candidates
    cdef size_t stale  # candidates that had been removed, since the last rebuild

    cpdef note(self, object search, size_t queries)


@cython.final
@cython.no_gc
cdef class Snapshot:
    cdef readonly Metric metric
    cdef readonly object ids
    cdef readonly Rows rows
    cdef readonly size_t used
    cdef readonly list segments
    cdef readonly Usage usage
    cdef Chains chains
    cdef Pin pin
    cdef size_t covered  # by the segments

    cpdef query_newest(self, object search)
