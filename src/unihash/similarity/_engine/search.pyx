# optimize: 3
"""One search: draws candidates from buckets or from a scan, and checks each against the metric.

Candidates wait in a short queue, so that the cache misses of many overlap. One that shares several
bands with its query is offered by each, and is accepted only from the first.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.cpu cimport instruction_set
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport popcount, prefetch_far
from unihash.similarity._engine.buckets cimport Band, Buckets, cut, run_size, run_start
from unihash.similarity._engine.hits cimport Hits
from unihash.similarity._engine.metrics cimport Metric
from unihash.similarity._engine.rows cimport LIVE, Rows


cdef extern from "unihash/similarity/_engine/hamming_scan.h" nogil:
    ctypedef struct HammingKernels "uh_hamming_kernels":
        size_t (*tag)(const uint32_t*, size_t, size_t, uint32_t, int) noexcept nogil
        size_t (*fingerprint)(
            const uint64_t*, size_t, size_t, size_t, const uint64_t*, int
        ) noexcept nogil
    HammingKernels pick_kernels "uh_pick_hamming_kernels"(int instruction_set)


cdef enum:
    QUEUE = 128
    RUNS_AHEAD = 24
    POINTS_AHEAD = 12
    POINT_PREFIX = 256  # bytes, within which most far vectors are given up
    LINE = 64
    MOST_PREFETCHED = 1024  # bytes of one run; the processor follows on by itself
    BYTES_BETWEEN_SIGNALS = 1 << 26


cdef struct Candidate:
    uint32_t query
    uint32_t band
    size_t place  # among the members; in a scan, or once read from there, the slot


cdef inline void _prefetch_all(const void* start, size_t nbytes) noexcept nogil:
    cdef size_t line, length = min(nbytes, <size_t>MOST_PREFETCHED)
    for line in range((length + LINE - 1) // LINE):
        prefetch_far(<const char*>start + line * LINE)
    if length:
        prefetch_far(<const char*>start + length - 1)


@cython.final
cdef class Search:
    """Finds the `stored` rows near each of `queries`, or with None the near pairs among them."""

    cdef readonly Hits hits
    cdef readonly size_t candidates  # the entries compared with a query
    cdef readonly size_t stale  # those that came as far as the queue, and had been removed
    cdef Metric metric
    cdef HammingKernels kernels
    cdef Rows stored, queries
    cdef Buckets buckets  # the source of the queue; None in a scan
    cdef bint pairing, by_bits
    cdef size_t waiting, work
    cdef Candidate[QUEUE] queue

    def __cinit__(self, Metric metric not None, Rows stored not None, Rows queries, limit=None):
        self.metric, self.stored, self.kernels = metric, stored, pick_kernels(instruction_set)
        self.pairing, self.by_bits = queries is None, stored.codes is None
        self.queries = stored if self.pairing else queries
        stored.check_alike(self.queries)
        self.hits = Hits(self.queries.count, not self.pairing, limit)

    def probe(self, Buckets buckets not None, size_t first, const int64_t[::1] runs not None):
        """Reads the `runs` that the table gave for `buckets.keys(queries, first, ...)`."""
        cdef size_t probes = buckets.probes.shape[0], count = runs.shape[0], query, probe, i
        cdef size_t fetched = 0
        self.begin(buckets)
        buckets.check_runs(runs)
        with nogil:
            for query in range(first, min(first + count // probes, self.queries.count)):
                if self.queries.state_data[query] != LIVE:
                    continue
                for probe in range(probes):
                    i = (query - first) * probes + probe
                    while fetched < min(i + RUNS_AHEAD, count):
                        self.prefetch_run(runs[fetched])
                        fetched += 1
                    self.read(
                        query, self.queries.tag(query) if self.by_bits else 0,
                        buckets.probes[probe] >> 32, run_start(runs[i]), run_size(runs[i]),
                    )
            self.flush()

    def join(
        self, Buckets buckets not None, uint32_t band,
        const int64_t[::1] runs not None, const int64_t[::1] others not None,
    ):
        """Pairs the members of each of `runs` with those of its other, which may be itself.

        None of the members may have been removed.
        """
        cdef size_t i, place, skipped, count = min(runs.shape[0], others.shape[0])
        if band >= buckets.band_count:
            raise ValueError(f"there is no band {band}")
        self.begin(buckets)
        buckets.check_runs(runs)
        buckets.check_runs(others)
        with nogil:
            for i in range(count):
                if i + RUNS_AHEAD < count:
                    self.prefetch_run(runs[i + RUNS_AHEAD])
                    self.prefetch_run(others[i + RUNS_AHEAD])
                    prefetch_far(&buckets.members[0] + run_start(runs[i + RUNS_AHEAD]))
                for place in range(run_start(runs[i]), run_start(runs[i]) + run_size(runs[i])):
                    skipped = place + 1 - run_start(runs[i]) if runs[i] == others[i] else 0
                    self.read(
                        buckets.members[place], buckets.tags[place] if self.by_bits else 0, band,
                        run_start(others[i]) + skipped, run_size(others[i]) - skipped,
                    )
            self.flush()

    def scan(self, size_t start, size_t stop):
        """Offers what buckets would, from the slots `start` to `stop`, by reading them all."""
        cdef size_t query, first, slot
        self.begin(None)
        stop = min(stop, self.stored.count)
        with nogil:
            for query in range(self.queries.count):
                first = max(start, query + 1) if self.pairing else start
                if first >= stop or self.queries.state_data[query] != LIVE:
                    continue
                self.count_work(stop - first)
                slot = self.next_in_scan(query, first, stop)
                while slot < stop:
                    self.offer(query, 0, slot)
                    slot = self.next_in_scan(query, slot + 1, stop)
            self.flush()

    cdef int begin(self, Buckets buckets) except -1:
        if buckets is not None:
            buckets.check_fit(self.stored, buckets.reach)
        self.buckets, self.waiting = buckets, 0
        return 0

    cdef size_t next_in_scan(self, size_t query, size_t slot, size_t stop) noexcept nogil:
        cdef const uint32_t* code = self.queries.code(query)
        cdef size_t band, bands = self.stored.code_words
        cdef uint32_t shared = 0
        if self.by_bits:
            return self.kernels.fingerprint(
                <const uint64_t*>self.stored.point_data, self.stored.point_bytes // 8, slot, stop,
                <const uint64_t*>code, <int>self.metric.limit,
            )
        while slot < stop:
            for band in range(bands):
                shared |= code[band] == self.stored.code(slot)[band]
            if shared:
                break
            slot += 1
        return slot

    cdef inline void prefetch_run(self, uint64_t run) noexcept nogil:
        cdef uint32_t* first = &self.buckets.tags[0] if self.by_bits else &self.buckets.members[0]
        _prefetch_all(first + run_start(run), 4 * run_size(run))

    cdef inline int read(
        self, size_t query, uint32_t tag, uint32_t band, size_t place, size_t size
    ) except -1 nogil:
        """Offers the members of one run, but for those whose tags are too far from `tag`."""
        cdef size_t stop = place + size
        self.count_work(size)
        while place < stop:
            if self.by_bits:
                place = self.kernels.tag(
                    &self.buckets.tags[0], place, stop, tag, <int>self.metric.limit
                )
                if place == stop:
                    break
            prefetch_far(&self.buckets.members[place])
            self.offer(query, band, place)
            place += 1
        return 0

    cdef inline int count_work(self, size_t candidates) except -1 nogil:
        self.candidates += candidates
        self.work += candidates * self.stored.point_bytes
        if self.work > BYTES_BETWEEN_SIGNALS:
            self.work = 0
            with gil:
                PyErr_CheckSignals()
        return 0

    cdef inline int offer(self, uint32_t query, uint32_t band, size_t place) except -1 nogil:
        self.queue[self.waiting] = Candidate(query, band, place)
        self.waiting += 1
        return self.flush() if self.waiting == QUEUE else 0

    cdef int flush(self) except -1 nogil:
        cdef size_t i, kept = 0, count = self.waiting
        cdef size_t point_bytes = min(self.stored.point_bytes, <size_t>POINT_PREFIX)
        self.waiting = 0
        for i in range(count):
            if self.buckets is not None:
                self.queue[i].place = self.buckets.members[self.queue[i].place]
            prefetch_far(self.stored.state_data + self.queue[i].place)
            _prefetch_all(
                self.stored.code(self.queue[i].place),
                self.stored.point_bytes if self.by_bits else 4 * self.queue[i].band,
            )
            prefetch_far(self.queries.code(self.queue[i].query))
        for i in range(count):
            if self.stored.state_data[self.queue[i].place] != LIVE:
                self.stale += 1
            elif not self.shares_an_earlier_band(&self.queue[i]):
                self.queue[kept] = self.queue[i]
                kept += 1
        for i in range(kept + POINTS_AHEAD):
            if i < kept and not self.by_bits:
                _prefetch_all(self.stored.point(self.queue[i].place), point_bytes)
            if i >= POINTS_AHEAD:
                self.check(self.queue[i - POINTS_AHEAD].query, self.queue[i - POINTS_AHEAD].place)
        return 0

    cdef inline bint shares_an_earlier_band(self, const Candidate* candidate) noexcept nogil:
        cdef const uint32_t* ours = self.queries.code(candidate.query)
        cdef const uint32_t* theirs = self.stored.code(candidate.place)
        cdef const Band* band
        cdef uint32_t i, gaps
        for i in range(candidate.band):
            band = &self.buckets.bands[i]
            gaps = cut(ours, band) ^ cut(theirs, band) if self.by_bits else ours[i] ^ theirs[i]
            if gaps == 0 or (band.radius and <uint32_t>popcount(gaps) <= band.radius):
                return True
        return False

    cdef inline int check(self, uint32_t query, uint32_t slot) except -1 nogil:
        cdef double distance = self.metric.distance(
            self.queries.point(query), self.stored.point(slot), self.stored.point_bytes
        )
        if distance <= self.metric.limit:
            if self.pairing and slot < query:
                query, slot = slot, query
            self.hits.add(query, slot, distance)
        return 0
