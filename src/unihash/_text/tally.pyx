"""Collects each item's distinct feature hashes, in order, with their total weights.

Hashes are uniform, so a counting sort on their first bits leaves each within a few steps of its
place. An insertion sort takes those steps, and merges the repeats as it goes.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from unihash._base.buffer cimport Buffer
from unihash._text.shingle_hasher cimport Sink


cdef enum:
    MAX_STEPS = 64  # only hashes that were chosen to crowd need more
    LEAST_MERGE = 1 << 16  # a long item is merged along the way, so that its repeats take no room


cdef int by_hash(const void* left, const void* right) noexcept nogil:
    cdef uint64_t a = (<const WeightedHash*>left).hash, b = (<const WeightedHash*>right).hash
    return (a > b) - (a < b)


cdef size_t insert_all(const WeightedHash* entries, size_t count, WeightedHash* out) noexcept nogil:
    """Sorts and merges nearly sorted entries. Returns how many are left, or 0 if it gave up."""
    cdef size_t i, j, place, distinct = 0
    cdef WeightedHash entry
    for i in range(count):
        entry, place = entries[i], distinct
        while place and out[place - 1].hash > entry.hash:
            place -= 1
        if distinct - place > MAX_STEPS:
            return 0
        if place and out[place - 1].hash == entry.hash:
            out[place - 1].weight += entry.weight
            continue
        for j in range(place, distinct):
            out[j], entry = entry, out[j]
        out[distinct] = entry
        distinct += 1
    return distinct


cdef class TallySink(Sink):
    def __init__(self, bint keeps_totals=True):
        self.keeps_totals = keeps_totals

    def __cinit__(self):
        self.entries, self.scattered, self.bucket_starts = Buffer(), Buffer(), Buffer()
        self.starts, self.keys, self.totals = Buffer(), Buffer(), Buffer()
        self.merge_at = LEAST_MERGE
        (<int64_t*>self.starts.reserve(sizeof(int64_t)))[0] = 0

    def result(self):
        """Where each item starts, the hashes, and their totals. The sink is then spent."""
        return self.into_arrays(np.uint64)

    cdef tuple into_arrays(self, object key_dtype):
        return (
            self.starts.into_array(np.int64, self.rows + 1),
            self.keys.into_array(key_dtype, self.kept),
            self.totals.into_array(np.float64, self.kept if self.keeps_totals else 0),
        )

    cdef int add(self, const uint64_t* hashes, const double* weights, size_t count) except -1 nogil:
        cdef size_t i
        if self.entry_count >= self.merge_at:
            self.merge()
            self.merge_at = 2 * self.entry_count + LEAST_MERGE
        self.entries.reserve((self.entry_count + count) * sizeof(WeightedHash))
        cdef WeightedHash* entries = <WeightedHash*>self.entries.data + self.entry_count
        for i in range(count):
            entries[i].hash = hashes[i]
            entries[i].weight = weights[i] if weights else 1
        self.entry_count += count
        return 0

    cdef int merge(self) except -1 nogil:
        cdef size_t i, size, total = 0, count = self.entry_count, buckets = 2
        cdef int shift = 63
        if count < 2:
            return 0
        while buckets < 2 * count:
            buckets *= 2
            shift -= 1
        cdef WeightedHash* entries = <WeightedHash*>self.entries.data
        self.scattered.reserve(count * sizeof(WeightedHash))
        cdef WeightedHash* scattered = <WeightedHash*>self.scattered.data
        cdef size_t* starts = <size_t*>self.bucket_starts.reserve(buckets * sizeof(size_t))
        memset(starts, 0, buckets * sizeof(size_t))
        for i in range(count):
            starts[entries[i].hash >> shift] += 1
        for i in range(buckets):
            size, starts[i] = starts[i], total
            total += size
        for i in range(count):
            scattered[starts[entries[i].hash >> shift]] = entries[i]
            starts[entries[i].hash >> shift] += 1
        self.entry_count = insert_all(scattered, count, entries)
        if self.entry_count == 0:
            qsort(scattered, count, sizeof(WeightedHash), by_hash)
            self.entry_count = insert_all(scattered, count, entries)
        return 0

    cdef int keep(self, const WeightedHash* entries, size_t count) except -1 nogil:
        cdef size_t i, kept = self.kept
        cdef uint64_t* hashes = <uint64_t*>self.keys.reserve((kept + count) * sizeof(uint64_t))
        cdef double* totals
        for i in range(count):
            hashes[kept + i] = entries[i].hash
        if self.keeps_totals:
            totals = <double*>self.totals.reserve((kept + count) * sizeof(double))
            for i in range(count):
                totals[kept + i] = entries[i].weight
        self.kept += count
        return 0

    cdef int finish(self) except -1 nogil:
        self.merge()
        self.keep(<WeightedHash*>self.entries.data, self.entry_count)
        self.entry_count, self.merge_at = 0, LEAST_MERGE
        self.starts.reserve((self.rows + 2) * sizeof(int64_t))
        self.rows += 1
        (<int64_t*>self.starts.data)[self.rows] = self.kept
        return 0
