"""One search: draws candidates from buckets, from chains or from a scan, for its verifier."""

import numpy as np

from unihash.similarity._engine import band_layout

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.cpu cimport instruction_set
from unihash._base.machine cimport popcount, prefetch, prefetch_far
from unihash.similarity._engine.buckets cimport Buckets, run_size, run_start
from unihash.similarity._engine.chains cimport ChainLink, Chains
from unihash.similarity._engine.hits cimport Collector, Job
from unihash.similarity._engine.metrics cimport Metric
from unihash.similarity._engine.rows cimport LIVE, Rows
from unihash.similarity._engine.verifier cimport Verifier, prefetch_all


cdef extern from "unihash/similarity/_engine/hamming_scan.h" nogil:
    ctypedef struct HammingKernels "uh_hamming_kernels":
        size_t (*tag)(const uint32_t*, size_t, size_t, uint32_t, int) noexcept nogil
        size_t (*fingerprint)(
            const uint64_t*, size_t, size_t, size_t, const uint64_t*, int
        ) noexcept nogil
    HammingKernels pick_kernels "uh_pick_hamming_kernels"(int instruction_set)


cdef enum:
    RUNS_AHEAD = 24
    BYTES_BETWEEN_POLLS = 1 << 26
    TILE_BYTES = 1 << 14  # which stay in the first-level cache while all the queries scan them
    SAMPLED_TAGS = 32
    MARKS_PER_MEMBER = 256  # that may be cleared at the start, for each member that will be read

cdef double TAG_COST = band_layout.TAG_COST, CHECK_COST = band_layout.CHECK_COST
cdef double MARK_COST = band_layout.MARK_COST, SCAN_COST = band_layout.SCAN_COST


@cython.final
@cython.no_gc
cdef class Search:
    """Finds the `stored` rows near each of `queries`, or with None the near pairs among them."""

    cdef readonly Rows queries
    cdef readonly size_t candidates  # the entries compared with a query
    cdef Job job
    cdef Rows stored
    cdef Verifier verifier
    cdef HammingKernels kernels
    cdef Buckets buckets
    cdef Buffer marks  # a bit for each slot that the present query has been offered
    cdef bint by_bits
    cdef size_t work

    def __cinit__(
        self, Job job not None, Metric metric not None, Rows stored not None, Rows queries,
        Collector found not None,
    ):
        self.job, self.stored, self.kernels = job, stored, pick_kernels(instruction_set)
        self.queries, self.by_bits = stored if queries is None else queries, stored.codes is None
        stored.check_alike(self.queries)
        if found.groups != self.queries.count:
            raise ValueError("this collector was made for other queries")
        cdef Verifier verifier = Verifier.__new__(Verifier)
        self.verifier = verifier
        verifier.metric, verifier.stored, verifier.queries = metric, stored, self.queries
        verifier.found, verifier.by_bits, verifier.pairing = found, self.by_bits, queries is None

    @property
    def stale(self):
        """The candidates that came as far as the verifier, and had been removed."""
        return self.verifier.stale

    def probe(self, Buckets buckets not None, size_t first, const int64_t[::1] runs not None):
        """Reads the `runs` that the table gave for `buckets.keys(queries, first, ...)`.

        Returns the queries that it has left out, since a scan is cheaper than their buckets.
        """
        cdef size_t probes = buckets.probes.shape[0], count = runs.shape[0]
        cdef size_t query, i, members, fetched = 0, crowded_count = 0
        cdef const int64_t* own
        cdef Buffer crowded = Buffer()
        self.begin(buckets, False)
        with nogil:
            buckets.check_runs(runs)
            for query in range(first, min(first + count // probes, self.queries.count)):
                if self.queries.state_data[query] != LIVE:
                    continue
                own, members = &runs[(query - first) * probes], 0
                for i in range(probes):
                    members += run_size(own[i])
                if self.prefers_scan(query, own, members):
                    crowded_count += 1
                    (<size_t*>crowded.reserve(8 * crowded_count))[crowded_count - 1] = query
                    continue
                self.count_work(members)
                fetched = max(fetched, (query - first) * probes)
                for i in range(probes):
                    while fetched < min((query - first) * probes + i + RUNS_AHEAD, count):
                        self.prefetch_run(runs[fetched])
                        fetched += 1
                    if own[i]:
                        self.read_probe(query, i, own[i], members)
                if self.marks is not None:
                    self.clear_marks(own)
            self.verifier.flush()
        return [(<size_t*>crowded.data)[i] for i in range(crowded_count)]

    def join(
        self, Buckets buckets not None, uint32_t band, uint32_t flip,
        const int64_t[::1] runs not None, const int64_t[::1] others not None,
    ):
        """Pairs the members of each of `runs` with those of its other, which may be itself.

        Their keys differ in the bits `flip`. None of the members may have been removed.
        """
        cdef size_t i, place, slot, start, stop, count = min(runs.shape[0], others.shape[0])
        if band >= buckets.band_count:
            raise ValueError(f"there is no band {band}")
        cdef int tag_limit = buckets.bands[band].allowance - popcount(flip)
        self.begin(buckets, True)
        with nogil:
            buckets.check_runs(runs)
            buckets.check_runs(others)
            for i in range(count):
                if i + RUNS_AHEAD < count:
                    self.prefetch_run(runs[i + RUNS_AHEAD])
                    self.prefetch_run(others[i + RUNS_AHEAD])
                    prefetch_far(&buckets.members[0] + run_start(runs[i + RUNS_AHEAD]))
                stop = run_start(others[i]) + run_size(others[i])
                for place in range(run_start(runs[i]), run_start(runs[i]) + run_size(runs[i])):
                    start = place + 1 if runs[i] == others[i] else run_start(others[i])
                    slot = buckets.members[place]
                    self.count_work(stop - start)
                    if self.by_bits:
                        self.read_tagged(slot, band, start, stop, buckets.tags[place], tag_limit)
                    else:
                        self.read_all(slot, band, start, stop)
            self.verifier.flush()

    def follow(self, Chains chains not None, size_t stop):
        """Offers the slots before `stop` from the chains. It keeps the GIL, since they may grow."""
        cdef size_t query, band, entry, offered
        cdef const uint32_t* code
        cdef const ChainLink* link
        if self.by_bits or chains.bands != self.stored.code_words or stop > self.stored.count:
            raise ValueError("these chains were made for other rows")
        self.begin(None, False)
        for query in range(self.queries.count):
            if self.queries.state_data[query] != LIVE:
                continue
            code, offered = self.queries.code(query), 0
            for band in range(chains.bands):
                entry = chains.head(band, code[band])[0]
                prefetch(chains.link(band, max(entry, 1)))
            for band in range(chains.bands):
                entry = chains.head(band, code[band])[0]
                while entry:
                    link = chains.link(band, entry)
                    if link.code == code[band] and chains.start + entry <= stop:
                        self.verifier.offer(query, band, chains.start + entry - 1)
                        offered += 1
                    entry = link.older
            chains.offered += offered
            self.count_work(offered)
        self.verifier.flush()

    def scan(self, size_t start, size_t stop, list chosen=None, bint everything=False):
        """Offers what buckets would, from the slots `start` to `stop`, by reading them all.

        chosen: one or more of the queries, or None for all.
        everything: whether to offer even the slots that share no band with a query.
        """
        cdef size_t code_bytes = 4 * self.stored.code_words
        cdef size_t row_bytes = self.stored.point_bytes if everything else code_bytes
        cdef size_t i, query, tile_stop, count = self.queries.count
        cdef const int64_t* listed = NULL
        if chosen is not None:
            positions = np.array(chosen, np.uint64)
            if not 0 <= min(chosen) <= max(chosen) < count:
                raise ValueError("there are no such queries")
            listed, count = <const int64_t*>address_of(positions), len(positions)
        self.begin(None, False)
        stop = min(stop, self.stored.count)
        with nogil:
            while start < stop:
                tile_stop = min(start + max(TILE_BYTES // row_bytes, 16), stop)
                for i in range(count):
                    query = listed[i] if listed else i
                    if self.queries.state_data[query] == LIVE:
                        self.scan_tile(query, start, tile_stop, everything)
                start = tile_stop
            self.verifier.flush()

    def sift(
        self, size_t first, size_t start, const cython.floating[:, ::1] products not None,
        const double[::1] query_floors not None, const double[::1] stored_floors not None,
    ):
        """Checks the vectors from slot `start` on that may be near the queries from `first` on.

        Two floors, less twice their product, must be at most the squared gap of the two vectors.
        """
        cdef size_t row, column, rows = products.shape[0], columns = products.shape[1]
        cdef double most
        if rows != query_floors.shape[0] or columns != stored_floors.shape[0]:
            raise ValueError("these floors belong to other products")
        if first + rows > self.queries.count or start + columns > self.stored.count:
            raise ValueError("these products belong to other rows")
        self.begin(None, False)
        with nogil:
            for row in range(rows):
                self.count_work(columns)
                most = self.squared_bound(first + row) - query_floors[row]
                for column in range(columns):
                    if stored_floors[column] - 2 * <double>products[row, column] <= most:
                        self.verifier.check(first + row, start + column, 0)
                        most = self.squared_bound(first + row) - query_floors[row]

    cdef inline double squared_bound(self, size_t query) noexcept nogil:
        return self.verifier.metric.squared_gap(self.verifier.found.bound(query))

    cdef int begin(self, Buckets buckets, bint offers_once) except -1:
        if buckets is not None:
            buckets.check_fit(self.stored, buckets.reach)
            if buckets.tagged != self.by_bits:
                raise ValueError("these buckets were made for other rows")
        self.buckets = self.verifier.buckets = buckets
        self.verifier.waiting, self.verifier.offers_once = 0, offers_once
        return self.job.poll()

    cdef inline int count_work(self, size_t candidates) except -1 nogil:
        self.candidates += candidates
        self.work += candidates * self.stored.point_bytes
        if self.work > BYTES_BETWEEN_POLLS:
            self.work = 0
            with gil:
                self.job.poll()
        return 0

    cdef inline bint prefers_scan(
        self, size_t query, const int64_t* runs, size_t members
    ) noexcept nogil:
        cdef double saved = SCAN_COST * self.buckets.size * 4 * self.stored.code_words
        if not self.by_bits:
            return members * MARK_COST > saved
        saved -= members * TAG_COST
        if members * CHECK_COST <= saved:
            return False
        return saved < 0 or self.passing_tags(query, runs) * CHECK_COST > saved

    cdef double passing_tags(self, size_t query, const int64_t* runs) noexcept nogil:
        """How many members of the runs will have to be checked, judged by the first few of each."""
        cdef size_t i, place, stop, sampled
        cdef double passing = 0
        cdef uint32_t tag
        for i in range(<size_t>self.buckets.probes.shape[0]):
            tag = self.buckets.tag(self.queries.code(query), self.buckets.probes[i] >> 32)
            place, sampled = run_start(runs[i]), min(run_size(runs[i]), <size_t>SAMPLED_TAGS)
            stop = place + sampled
            while place < stop:
                place = self.kernels.tag(
                    &self.buckets.tags[0], place, stop, tag, self.buckets.tag_limits[i]
                ) + 1
                passing += <double>(place <= stop) * run_size(runs[i]) / sampled
        return passing

    cdef inline void prefetch_run(self, uint64_t run) noexcept nogil:
        cdef uint32_t* first = &self.buckets.tags[0] if self.by_bits else &self.buckets.members[0]
        prefetch_all(first + run_start(run), 4 * run_size(run))

    cdef inline int read_probe(
        self, size_t query, size_t probe, uint64_t run, size_t members
    ) except -1 nogil:
        """`members` is the number in all the query's runs."""
        cdef size_t start = run_start(run), stop = start + run_size(run)
        cdef uint32_t band = self.buckets.probes[probe] >> 32, tag
        if self.by_bits:
            tag = self.buckets.tag(self.queries.code(query), band)
            return self.read_tagged(query, band, start, stop, tag, self.buckets.tag_limits[probe])
        if self.marks is None:
            if members * self.queries.count * MARKS_PER_MEMBER < self.stored.count:
                return self.read_all(query, band, start, stop)
            with gil:
                self.make_marks()
        return self.read_unmarked(query, start, stop)

    cdef inline int read_tagged(
        self, size_t query, uint32_t band, size_t place, size_t stop, uint32_t tag, int limit
    ) except -1 nogil:
        """Offers the members whose tags are within `limit` of `tag`."""
        while place < stop:
            place = self.kernels.tag(&self.buckets.tags[0], place, stop, tag, limit)
            if place < stop:
                prefetch_far(&self.buckets.members[place])
                self.verifier.offer(query, band, place)
                place += 1
        return 0

    cdef inline int read_all(
        self, size_t query, uint32_t band, size_t start, size_t stop
    ) except -1 nogil:
        cdef size_t place
        for place in range(start, stop):
            self.verifier.offer(query, band, self.buckets.members[place])
        return 0

    cdef inline int read_unmarked(self, size_t query, size_t start, size_t stop) except -1 nogil:
        """Offers each slot only once, which saves the verifier a read of its codes."""
        cdef uint64_t* marks = <uint64_t*>self.marks.data
        cdef size_t place, slot
        for place in range(start, stop):
            slot = self.buckets.members[place]
            if not marks[slot // 64] >> slot % 64 & 1:
                marks[slot // 64] |= <uint64_t>1 << slot % 64
                self.verifier.offer(query, 0, slot)
        return 0

    cdef int make_marks(self) except -1:
        cdef Buffer marks = Buffer()
        cdef size_t nbytes = 8 * (self.stored.count // 64 + 1)
        memset(marks.reserve(nbytes), 0, nbytes)
        self.marks = marks
        return 0

    cdef void clear_marks(self, const int64_t* runs) noexcept nogil:
        cdef size_t i, place
        for i in range(<size_t>self.buckets.probes.shape[0]):
            for place in range(run_start(runs[i]), run_start(runs[i]) + run_size(runs[i])):
                (<uint64_t*>self.marks.data)[self.buckets.members[place] // 64] = 0

    cdef inline int scan_tile(
        self, size_t query, size_t slot, size_t stop, bint everything
    ) except -1 nogil:
        slot = min(max(slot, query + 1), stop) if self.verifier.pairing else slot
        self.count_work(stop - slot)
        while slot < stop:
            if self.by_bits:
                slot = self.kernels.fingerprint(
                    <const uint64_t*>self.stored.point_data, self.stored.point_bytes // 8, slot,
                    stop, <const uint64_t*>self.queries.point(query),
                    <int>min(self.verifier.found.bound(query), 8.0 * self.stored.point_bytes),
                )
                if slot < stop:
                    self.verifier.check(query, slot, 0)
            elif everything:
                self.verifier.check(query, slot, 0)
            elif self.shares_a_band(query, slot):
                self.verifier.offer(query, 0, slot)
            slot += 1
        return 0

    cdef inline bint shares_a_band(self, size_t query, size_t slot) noexcept nogil:
        cdef const uint32_t* ours = self.queries.code(query)
        cdef const uint32_t* theirs = self.stored.code(slot)
        cdef uint32_t shared = 0
        cdef size_t band
        for band in range(self.stored.code_words):
            shared |= ours[band] == theirs[band]
        return shared
