"""An object table's scheme and family on int64 arrays, for a caller that only builds and reads.

A scheme sees no Python object, so nothing here has to make one.
"""

import numpy as np

from unihash.tables._growth import RehashPolicy

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport mix
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport prefetch
from unihash._hashing.function cimport HashFunction
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entry_index cimport MIN_CAPACITY, EntryIndex, new_index, next_match
from unihash.tables._dict.key_hasher cimport KeyHasher, TableOptions, split
from unihash.tables._dict.scheme cimport MAX_HASHES, NO_ENTRY, hashes_of, prefetch_homes


cdef enum:
    BLOCK = 1024
    AHEAD = 16


@cython.final
cdef class FrozenInts:
    """Maps distinct `keys` to `values`, with the options of the table `model`."""

    cdef TableOptions options
    cdef EntryIndex index
    cdef object pairs  # so that one cache miss brings a key and its value

    def __cinit__(self, DictCore model not None, keys, values):
        self.options = model.own_options()
        self.pairs = np.empty((len(keys), 2), np.int64)
        self.pairs[:, 0], self.pairs[:, 1] = keys, values
        first = self._attempt(max(len(keys), MIN_CAPACITY), 0)
        self.index = RehashPolicy().settle(first, len(keys), self._attempt)

    def _attempt(self, capacity, draw):
        buckets, capacity = self.options.config.size_for(capacity)
        cdef EntryIndex index = new_index(KeyHasher(self.options, buckets, draw), buckets, capacity)
        cdef const int64_t* pairs = <const int64_t*>address_of(self.pairs)
        cdef int64_t keys[BLOCK]
        cdef size_t i, start, size, count = len(self.pairs)
        index.cache.reserve(count)
        index.hasher.expect(count)
        for start in range(0, count, BLOCK):
            size = min(count - start, <size_t>BLOCK)
            for i in range(size):
                keys[i] = pairs[2 * (start + i)]
            hash_ints(index.hasher, keys, size, hashes_of(index.cache, start))
            PyErr_CheckSignals()
        index.place_all(count)
        return index

    def get_many(self, const int64_t[::1] keys not None, int64_t default):
        cdef size_t start, count = keys.shape[0]
        values = np.empty(count, np.int64)
        cdef int64_t* out = <int64_t*>address_of(values)
        for start in range(0, count, BLOCK):
            self.read(&keys[start], min(count - start, <size_t>BLOCK), default, out + start)
        return values

    cdef int read(self, const int64_t* keys, size_t count, int64_t default, int64_t* out) except -1:
        cdef EntryIndex index = self.index
        cdef const int64_t* pairs = <const int64_t*>address_of(self.pairs)
        cdef uint32_t hashes[BLOCK * MAX_HASHES]
        cdef uint32_t entries[BLOCK]
        cdef uint64_t cursors[BLOCK][2]
        cdef size_t i, entry, width = index.hasher.width
        hash_ints(index.hasher, keys, count, hashes)
        for i in range(count):
            if i + AHEAD < count:
                prefetch_homes(index.scheme, hashes + (i + AHEAD) * width)
            cursors[i][0] = cursors[i][1] = 0
            entries[i] = entry = next_match(index, hashes + i * width, cursors[i])
            prefetch(pairs + 2 * (entry if entry != NO_ENTRY else 0))
        for i in range(count):
            entry = entries[i]
            while entry != NO_ENTRY and pairs[2 * entry] != keys[i]:
                entry = next_match(index, hashes + i * width, cursors[i])
            out[i] = default if entry == NO_ENTRY else pairs[2 * entry + 1]
        return 0

    def _columns(self):
        return self.pairs[:, 0].copy(), self.pairs[:, 1].copy()

    def __len__(self):
        return len(self.pairs)

    @property
    def nbytes(self):
        return self.pairs.nbytes + self.index.nbytes()


cdef int hash_ints(KeyHasher hasher, const int64_t* keys, size_t count, uint32_t* hashes) except -1:
    """As `hash_key` does for each of up to BLOCK keys."""
    cdef uint64_t answers[BLOCK]
    cdef size_t i, choice, width = hasher.width
    for choice in range(<size_t>len(hasher.functions)):
        (<HashFunction>hasher.functions[choice]).hash_words(<uint64_t*>keys, count, True, answers)
        if hasher.scaled:
            for i in range(count):
                split(answers[i], hashes + i * width + 2 * choice)
        else:
            for i in range(count):
                hashes[i * width + choice] = <uint32_t>answers[i]
    for i in range(0 if hasher.scaled else count):
        hashes[i * width + width - 1] = <uint32_t>mix(keys[i])
    return 0
