"""The buckets of some rows: for each band, their slots sorted by the band's bits.

A bucket is thus one run of `members`. Its key is the band's number times 2**32 plus those bits,
and a table, which this module does not know, maps keys to runs. Beside a fingerprint's slot lies
its tag, so that a search rules out almost all of a bucket in a few adjacent cache lines.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport prefetch_far
from unihash.similarity._engine.rows cimport Rows


cdef enum:
    MOST_DIGIT_BITS = 11  # the counters and the lines being written stay in the cache
    FEW = 256  # items, for which clearing that many counters would take longer than the sort
    FEW_DIGIT_BITS = 6
    ROWS_AHEAD = 64

cdef object UINT32 = np.dtype(np.uint32), INT64 = np.dtype(np.int64)


@cython.final
cdef class Buckets:
    """Room for `size` rows in each band of `layout`, which `fill` then fills."""

    def __cinit__(self, layout, size_t size):
        self.layout, self.size, self.tagged = layout, size, layout.blocks is not None
        self.bands = <const Band*>address_of(layout.bands)
        self.band_count = len(layout.bands)
        self.probes, self.tag_limits = layout.probes, layout.tag_limits
        if self.tagged:
            self.ring_bits, self.tag_bits = layout.blocks.ring_bits, layout.blocks.tag_bits
        else:
            self.ring_bits = 32 * self.band_count
        self.members = np.zeros(self.band_count * size, UINT32)
        self.tags = np.zeros(self.band_count * size + TAG_PADDING if self.tagged else 0, UINT32)

    def probed_by(self, layout):
        """The same buckets under a layout that differs only in its radii."""
        if layout.blocks is None or layout.blocks != self.layout.blocks:
            raise ValueError("these buckets were made for other blocks")
        cdef Buckets twin = Buckets(layout, 0)
        twin.members, twin.tags = self.members, self.tags
        twin.size, twin.reach, twin.largest = self.size, self.reach, self.largest
        return twin

    @property
    def nbytes(self):
        coarse = 0 if self.coarse is None else self.coarse.levels.nbytes
        return 4 * (self.members.shape[0] + self.tags.shape[0]) + coarse

    cdef int check_fit(self, Rows rows, size_t reach) except -1:
        if self.ring_bits > 32 * rows.code_words or reach > rows.count:
            raise ValueError("these buckets were made for other rows")
        return 0

    cdef int check_runs(self, const int64_t[::1] runs) except -1 nogil:
        """A user's table may answer anything, and no answer may lead outside the members."""
        cdef size_t i, furthest = 0
        for i in range(<size_t>runs.shape[0]):
            furthest = max(furthest, run_start(runs[i]) + run_size(runs[i]))
        if furthest > <size_t>self.members.shape[0]:
            with gil:
                raise RuntimeError("the index's table returned a value that was never stored in it")
        return 0

    def fill(self, rows, slots):
        return list(self.fill_by_band(rows, slots))

    def fill_by_band(self, Rows rows not None, const int64_t[::1] slots not None):
        """Sorts in the rows at `slots`, which ascend. Yields each band's keys and runs."""
        cdef size_t band, found, size = self.size
        cdef uint64_t* items
        if not 0 < size == <size_t>slots.shape[0]:
            raise ValueError("these buckets were made for other slots")
        self.reach = slots[size - 1] + 1
        self.check_fit(rows, self.reach)
        # The sort's two buffers become the keys and the runs, of which there are never more.
        scratch = np.empty((2, size), np.int64)
        cdef int64_t[:, ::1] buffers = scratch
        cdef uint64_t* keys = <uint64_t*>&buffers[0, 0]
        cdef uint64_t* runs = <uint64_t*>&buffers[1, 0]
        for band in range(self.band_count):
            with nogil:
                _list_items(rows, &slots[0], size, self.bands[band], keys)
                items = _sort_by_high_half(keys, runs, size, self.bands[band].width)
                found = self.place(band, items, keys, runs)
                if self.tagged:
                    _gather_tags(self, rows, band)
            yield scratch[0, :found].copy(), scratch[1, :found].copy()
            PyErr_CheckSignals()

    cdef size_t place(
        self, size_t band, const uint64_t* items, uint64_t* keys, uint64_t* runs
    ) noexcept nogil:
        """Makes sorted items a band's members. Returns how many keys and runs it has written."""
        cdef size_t i, size = self.size, base = band * size, first = 0, found = 0, last
        cdef uint32_t* members = &self.members[base]
        cdef uint64_t bits
        # Branchless: always write, and advance only at the end of a bucket.
        for i in range(size):
            members[i], bits = <uint32_t>items[i], items[i] >> 32
            last = i + 1 == size or items[i + 1] >> 32 != bits
            keys[found], runs[found] = band << 32 | bits, i + 1
            found += last
        for i in range(found):
            last = runs[i]
            runs[i] = (base + first) << SIZE_BITS | last - first
            self.largest = max(self.largest, last - first)
            first = last
        return found

    def keys(self, Rows queries not None, size_t start, size_t stop):
        """The keys to look up for some queries: all the probes of one, then those of the next."""
        cdef size_t query, probe, count = self.probes.shape[0], done = 0
        self.check_fit(queries, 0)
        stop = max(start, min(stop, queries.count))
        keys = np.empty((stop - start) * count, INT64)
        cdef int64_t* out = <int64_t*>address_of(keys)
        cdef const int64_t* probes = &self.probes[0]
        with nogil:
            for query in range(start, stop):
                for probe in range(count):
                    out[done] = probes[probe] ^ self.key(queries.code(query), probes[probe] >> 32)
                    done += 1
        return keys


cdef void _list_items(
    Rows rows, const int64_t* slots, size_t count, Band band, uint64_t* items
) noexcept nogil:
    """An item has the band's bits in its high half, and the slot in its low one."""
    cdef const uint32_t* codes = rows.code_data
    cdef size_t i, words = rows.code_words
    for i in range(count):
        items[i] = <uint64_t>cut(codes + slots[i] * words, band.offset, band.width) << 32 | slots[i]


cdef void _gather_tags(Buckets buckets, Rows rows, size_t band) noexcept nogil:
    cdef size_t i, count = buckets.size, word = buckets.bands[band].offset // 32
    cdef const uint32_t* slots = &buckets.members[band * count]
    cdef uint32_t* tags = &buckets.tags[band * count]
    for i in range(count):
        if i + ROWS_AHEAD < count:
            prefetch_far(rows.code(slots[i + ROWS_AHEAD]) + word)
        tags[i] = buckets.tag(rows.code(slots[i]), band)


cdef uint64_t* _sort_by_high_half(
    uint64_t* items, uint64_t* spare, size_t count, size_t width
) noexcept nogil:
    """A stable radix sort on `width` bits from bit 32. Returns the buffer with the result."""
    cdef uint32_t[1 << MOST_DIGIT_BITS] starts
    cdef size_t most_bits = MOST_DIGIT_BITS if count > FEW else FEW_DIGIT_BITS
    cdef size_t passes = (width + most_bits - 1) // most_bits
    cdef size_t digit_bits = (width + passes - 1) // passes, digits = 1 << digit_bits
    cdef size_t i, digit, total, shift = 32
    for _ in range(passes):
        memset(starts, 0, digits * sizeof(uint32_t))
        for i in range(count):
            starts[items[i] >> shift & digits - 1] += 1
        total = 0
        for digit in range(digits):
            starts[digit], total = total, total + starts[digit]
        for i in range(count):
            digit = items[i] >> shift & digits - 1
            spare[starts[digit]] = items[i]
            starts[digit] += 1
        items, spare = spare, items
        shift += digit_bits
    return items
