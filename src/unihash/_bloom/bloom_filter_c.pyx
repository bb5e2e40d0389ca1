"""The compiled half of BloomFilter. Bits are set only under the GIL, so no thread loses one."""

import operator

import numpy as np

from unihash._base.buffer import aligned_zeros
from unihash._inputs.streams import read_blocks
from unihash._storage.errors import refuse_change

cimport cython
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.cpu cimport instruction_set
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport popcount
from unihash._hashing.function cimport HashFunction, try_hash
from unihash._inputs.column cimport Column, read_column


cdef extern from "unihash/_bloom/blocks.h" nogil:
    enum:
        BATCH "UH_BLOOM_BATCH"

    ctypedef struct Bloom "uh_bloom":
        uint64_t* words
        size_t segments, blocks, lanes

    ctypedef void (*Kernel "uh_bloom_kernel")(
        const Bloom* bloom, const uint64_t* words, size_t count, uint8_t* found
    ) noexcept
    Kernel pick_kernel "uh_pick_bloom_kernel"(size_t lanes, int instruction_set)
    ctypedef bint (*Single "uh_bloom_single")(const Bloom* bloom, uint64_t word, bint sets) noexcept
    Single pick_single "uh_pick_bloom_single"(size_t lanes, int instruction_set)


cdef enum:
    STRIDE = 1 << 20  # keys between checks for Ctrl-C


@cython.no_gc_clear
cdef class BloomBits:
    cdef readonly object _words  # uint64, of the shape (segments, blocks, lanes)
    cdef public bint _int_keys  # it has been given nothing else
    cdef HashFunction function
    cdef Bloom bloom
    cdef Kernel visit
    cdef Single visit_one
    cdef bint writable

    def __cinit__(self):
        self.function = HashFunction.__new__(HashFunction)  # which refuses every key
        self.visit, self.visit_one = pick_kernel(1, 0), pick_single(1, 0)

    def _adopt(self, HashFunction function not None, words):
        """Once only, since another thread may be reading the words without the GIL."""
        segments, blocks, lanes = words.shape
        if self._words is not None:
            raise TypeError(f"a {type(self).__name__} cannot be initialised again")
        self._words, self.function = words, function
        self.bloom = Bloom(<uint64_t*>address_of(words), segments, blocks, lanes)
        self.visit = pick_kernel(self.bloom.lanes, instruction_set)
        self.visit_one = pick_single(self.bloom.lanes, instruction_set)
        self.writable = words.flags.writeable

    def add(self, key):
        """Adds one key, and returns whether it was new. A false positive counts as not new.

        A key that the family does not accept raises `TypeError` or `ValueError`.
        """
        if not self.writable:
            refuse_change(self)
        cdef uint64_t word = self.function.hash_key(key)
        self._int_keys &= type(key) is int
        return not self.visit_one(&self.bloom, word, True)

    def clear(self):
        """Removes all keys."""
        if not self.writable:
            refuse_change(self)
        memset(self.bloom.words, 0, self._words.nbytes)
        self._int_keys = True

    def __contains__(self, key):
        cdef uint64_t word = 0
        return try_hash(self.function, key, &word) and self.visit_one(&self.bloom, word, False)

    def update(self, keys):
        """Adds all `keys`, or none of them if one is rejected.

        An iterator may have any length, as the extra memory is at most a few times the filter's.
        """
        if not self.writable:
            refuse_change(self)
        cdef _Pending pending = _Pending(self, operator.length_hint(keys))
        for block in read_blocks(keys):
            pending.take(block)
        pending.commit()

    def contains_many(self, keys):
        """Returns a bool array with `key in self` for each of `keys`."""
        cdef Column column = read_column(keys)
        cdef size_t stop, start = 0
        answers = np.empty(column.length, np.bool_)
        cdef uint8_t* found = <uint8_t*>address_of(answers)
        while start < column.length:
            stop = min(start + STRIDE, column.length)
            if column.objects is None:
                with nogil:
                    self.look_up(column, start, stop, found)
            else:
                stop = min(start + BATCH, stop)
                self.look_up(column, start, stop, found)
            start = stop
            PyErr_CheckSignals()
        return answers

    def _count_ones(self):
        cdef size_t i, ones = 0
        with nogil:
            for i in range(self.bloom.segments * self.bloom.blocks * self.bloom.lanes):
                ones += popcount(self.bloom.words[i])
        return ones

    def _include(self, other):
        """ORs in words of the same shape. NumPy would drop the GIL, and race with `add`."""
        cdef size_t i, count = self.check_operand(other)
        cdef const uint64_t* words = <const uint64_t*>address_of(other)
        for i in range(count):
            self.bloom.words[i] |= words[i]

    def _restrict(self, other):
        cdef size_t i, count = self.check_operand(other)
        cdef const uint64_t* words = <const uint64_t*>address_of(other)
        for i in range(count):
            self.bloom.words[i] &= words[i]

    cdef Py_ssize_t check_operand(self, object other) except -1:
        if not self.writable:
            refuse_change(self)
        if other.nbytes != self._words.nbytes:
            raise ValueError("the filters differ in size")
        return self._words.size

    cdef int look_up(self, Column keys, size_t start, size_t stop, uint8_t* found) except -1 nogil:
        cdef uint64_t words[BATCH]
        cdef size_t size
        while start < stop:
            size = min(stop - start, BATCH)
            self.function.hash_rows(keys, start, size, words, found + start)
            self.visit(&self.bloom, words, size, found + start)
            start += size
        return 0


@cython.final
@cython.internal
cdef class _Pending:
    """The keys of an `update`, held back until the family has taken them all.

    They wait as words while that takes less room than the filter does, and then in a spare filter.
    """

    cdef BloomBits target
    cdef Buffer buffer
    cdef uint64_t* words
    cdef size_t count, room
    cdef object spare_words
    cdef Bloom spare
    cdef bint int_keys

    def __cinit__(self, BloomBits target, expected):
        self.target = target
        self.int_keys = True
        fits = 2 * expected <= target._words.size
        self.buffer = Buffer()
        self.set_room(max(expected, BATCH) if fits else BATCH)
        if not fits and expected > BATCH:
            self.start_spare()

    cdef int set_room(self, size_t room) except -1:
        self.words, self.room = <uint64_t*>self.buffer.reallocate(room * sizeof(uint64_t)), room
        return 0

    cdef int start_spare(self) except -1:
        self.spare_words = aligned_zeros(self.target._words.shape, np.uint64)
        self.spare = self.target.bloom
        self.spare.words = <uint64_t*>address_of(self.spare_words)
        return 0

    cdef int make_room(self) except -1:
        PyErr_CheckSignals()
        if self.spare_words is None:
            if 4 * self.count <= self.target._words.size:
                return self.set_room(2 * self.count)
            self.start_spare()
        self.flush(self.spare)
        return 0

    cdef void flush(self, Bloom bloom) noexcept:
        cdef size_t size, start = 0
        while start < self.count:
            size = min(self.count - start, BATCH)
            self.target.visit(&bloom, self.words + start, size, NULL)
            start += size
        self.count = 0

    cdef int take(self, Column keys) except -1:
        cdef size_t size, start = 0
        while start < keys.length:
            if self.count == self.room:
                self.make_room()
            size = min(keys.length - start, self.room - self.count, <size_t>STRIDE)
            self.target.function.hash_rows(keys, start, size, self.words + self.count, NULL)
            self.count += size
            start += size
        self.int_keys = self.int_keys and keys.has_only_ints
        return PyErr_CheckSignals()

    cdef int commit(self) except -1:
        self.target._int_keys &= self.int_keys
        if self.spare_words is not None:
            BloomBits._include(self.target, self.spare_words)
        self.flush(self.target.bloom)
        return 0
