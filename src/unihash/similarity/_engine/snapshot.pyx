"""An index as it was at one moment. It is searched without a lock, by any number of threads."""

from unihash.similarity._engine.hits import Hits
from unihash.similarity._engine.search import Search

cimport cython

from unihash.similarity._engine.rows cimport Rows


@cython.final
cdef class Usage:
    """What the searches of an index have cost."""

    cpdef note(self, object search, size_t queries):
        self.queries += queries
        self.candidates += <size_t>search.candidates
        self.stale += <size_t>search.stale


@cython.final
@cython.no_gc
cdef class Snapshot:
    """The slots before `used`. Those after the segments are in `chains`, or else are scanned."""

    def query(self, job, Rows queries not None, limit):
        hits = Hits(job, queries.count, self.metric.limit, True, limit)
        search = Search(job, self.metric, self.rows, queries, hits)
        for segment in self.segments:
            segment.query(search)
        self.query_newest(search)
        self.usage.note(search, queries.count)
        return hits

    cpdef query_newest(self, object search):
        if self.chains is not None:
            search.follow(self.chains, self.used)
        elif self.covered < self.used:
            search.scan(self.covered, self.used)
