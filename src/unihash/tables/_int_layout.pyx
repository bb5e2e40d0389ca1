"""Layout: an IntTable's slots under one size and one draw, as all its schemes have them.

A slot is a key beside its value, so one cache miss brings both. The least int64 marks a free slot.
That key itself lies `aside` in a dict, with the keys that the scheme cannot place.

Every change lies between `begin` and either `commit` or `roll_back`. That is what makes a batch,
or a chain of moves in which a user's family raises, all or nothing.
"""

import math

import numpy as np

from unihash._checks import check_memory
from unihash.families._function import draw_compiled
from unihash.storage._format import aligned_zeros
from unihash.tables._policy import seed_for

cimport cython
from libc.stdint cimport int64_t, uint16_t, uint64_t

from unihash._machine cimport prefetch_far, release
from unihash.families._function cimport HashFunction
from unihash.tables._int_journal cimport close, make_room, note, undo
from unihash.tables._int_keys cimport data_of
from unihash.tables._int_lines cimport AHEAD, VACANT, Slot


cdef extern from * nogil:
    bint __builtin_add_overflow(int64_t a, int64_t b, int64_t* total)


@cython.no_gc_clear
cdef class Layout:
    """Made empty, or on the `arrays` of `shapes(buckets)` and the dict `aside`, which it keeps."""

    scheme = ""
    max_load = 0.0
    bucket_size = 1
    functions = 1
    clusters = False  # whether keys that come in the order of their homes pile up unnoticed

    def __cinit__(self, family, seed, draw, size_t buckets, dict arrays=None, dict aside=None):
        cdef int64_t any_key = 0
        cdef uint64_t any_home
        self.family, self.seed, self.draw, self.buckets = family, seed, draw, buckets
        self.slot_count = buckets * self.bucket_size
        self.capacity = int(self.slot_count * self.max_load + 1e-6)
        self.first = draw_compiled(family, buckets, seed_for(seed, draw, 0))
        if self.functions == 2:
            self.second = draw_compiled(family, buckets, seed_for(seed, draw, 1))
        self.is_compiled = self.first.try_words(<uint64_t*>&any_key, 1, True, &any_home)
        self.aside, self.aside_journal = aside or {}, []
        self.aside_count = len(self.aside)
        self.misplaced = self.aside_count - (VACANT in self.aside)
        self.arrays = arrays or _allocate(self.shapes(buckets))
        self.slots = <Slot*>data_of(self.arrays["slots"])
        if arrays is None:
            with nogil:
                Layout.wipe(self)

    def __dealloc__(self):
        release(self.journal.notes)

    @classmethod
    def shapes(cls, buckets):
        """The dtype and the shape of each array."""
        return {"slots": (np.int64, (buckets * cls.bucket_size, 2))}

    @property
    def fingerprint(self):
        """The same for two layouts that give the same keys the same homes."""
        keys = self.arrays["slots"][:, 0]
        keys = np.append(keys[keys != VACANT], np.fromiter(self.aside, np.int64))
        weights = keys.view(np.uint64) | np.uint64(1)
        return int((self.first.many(keys) * weights).sum()) ^ self.buckets

    def check(self):
        """Raises AssertionError for a fault that looking up every key would not show."""

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        """The key's slot, or NULL. It ends, and stays in bounds, whatever the arrays hold."""
        return NULL

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        """A free slot for a new key, for which others may move, or NULL."""
        return NULL

    cdef void free(self, Slot* slot, Homes homes) noexcept nogil:
        self.write(slot, VACANT, 0)

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        """The probes that `find` takes to reach `slot`, or for NULL to give up."""
        return 0

    cdef void fetch(self, const Block* block, size_t i) noexcept nogil:
        prefetch_far(self.slots + block.first[i])

    cdef Py_ssize_t read_block(
        self, const int64_t* keys, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        """Gives the values of the keys in slots, lists the others, and returns their count."""
        cdef Block block
        cdef Slot* slot
        cdef size_t i, missed = 0
        self.hash_block(keys, count, &block)
        for i in range(count):
            if i + AHEAD < count:
                self.fetch(&block, i + AHEAD)
            slot = self.find(keys[i], homes_at(&block, i)) if keys[i] != VACANT else NULL
            if slot:
                values[i] = slot.value
            else:
                missing[missed] = i
                missed += 1
        return missed

    cdef int store_block(self, Pairs pairs, size_t count) except -1 nogil:
        cdef Block block
        cdef size_t i
        self.hash_block(pairs.keys, count, &block)
        for i in range(count):
            if i + AHEAD < count:
                self.fetch(&block, i + AHEAD)
            self.store(
                pairs.keys[i], pairs.values[i * pairs.step], pairs.adding, homes_at(&block, i)
            )
        return 0

    cdef int hash_block(self, const int64_t* keys, size_t count, Block* block) except -1 nogil:
        """Hashes the keys, and fetches the slots of the first AHEAD."""
        cdef size_t i
        hash_keys(self.first, keys, count, block.first)
        if self.second is not None:
            hash_keys(self.second, keys, count, block.second)
        else:
            for i in range(count):
                block.second[i] = 0
        for i in range(min(count, <size_t>AHEAD)):
            self.fetch(block, i)
        return 0

    cdef int hash_one(self, int64_t key, Homes* homes) except -1:
        homes.second = 0
        hash_keys(self.first, &key, 1, &homes.first)
        return 0 if self.second is None else hash_keys(self.second, &key, 1, &homes.second)

    cdef size_t home_in_move(self, size_t slot, size_t choice) noexcept nogil:
        """A stored key's home. A move cannot raise, so an error is kept for `raise_failure`."""
        cdef uint64_t home = 0
        cdef void* function = <void*>self.second if choice else <void*>self.first
        cdef int64_t key = self.slots[slot].key
        if not (<HashFunction>function).try_words(<uint64_t*>&key, 1, True, &home):
            if not self.has_failed:
                home = _hash_or_fail(self, <HashFunction>function, key)
        return home

    cdef bint may_write(self, void* address, size_t nbytes) noexcept nogil:
        """Notes the bytes in the journal. After a failure, nothing is written any more."""
        if self.journal.is_open and not self.has_failed:
            if make_room(&self.journal, 1):
                note(&self.journal, address, address, nbytes)
            else:
                self.has_failed = True
        return not self.has_failed

    cdef void write(self, Slot* slot, int64_t key, int64_t value) noexcept nogil:
        if Layout.may_write(self, slot, sizeof(Slot)):
            slot.key, slot.value = key, value

    cdef int store(self, int64_t key, int64_t value, bint adding, Homes homes) except -1 nogil:
        cdef Slot* slot = self.find(key, homes) if key != VACANT else NULL
        if slot:
            if adding:
                value = _sum_for(key, slot.value, value)
        elif key == VACANT or (self.misplaced and _is_aside(self, key)):
            return _store_aside(self, key, value, adding)
        else:
            slot = self.claim(homes)
            if slot == NULL and not self.has_failed:
                return _store_aside(self, key, value, adding)
            self.size += 1
            self.version += 1
        Layout.write(self, slot, key, value)
        return self.raise_failure() if self.has_failed else 0

    cdef int remove(self, int64_t key, Homes homes) except -1 nogil:
        """Returns whether the key was there."""
        cdef Slot* slot = self.find(key, homes) if key != VACANT else NULL
        if slot == NULL:
            return _remove_aside(self, key) if key == VACANT or self.misplaced else 0
        self.free(slot, homes)
        self.size -= 1
        self.version += 1
        return self.raise_failure() if self.has_failed else 1

    cdef int raise_failure(self) except -1 nogil:
        with gil:
            raise MemoryError() if self.error is None else self.error

    cdef object value_aside(self, int64_t key):
        return self.aside.get(key) if self.aside_count else None

    cdef int set_aside(self, object key, object value) except -1:
        """None removes the key."""
        before = self.aside.get(key)
        if self.journal.is_open:
            self.aside_journal.append((key, before))
        if value is None:
            self.aside.pop(key, None)
        else:
            self.aside[key] = value
        cdef Py_ssize_t change = (value is not None) - (before is not None)
        self.aside_count += change
        self.misplaced += change if key != VACANT else 0
        self.size += change
        self.version += change != 0
        return 0

    cdef Layout begin(self, size_t count):
        """The layout in which to change `count` keys: a copy, where that is less than a journal."""
        cdef Layout copy
        self.size_before, self.version_before = self.size, self.version
        if count <= self.slot_count // 2:
            self.journal.is_open = True
        elif not self.size:
            self.began_empty = True
        else:
            arrays = _allocate(self.shapes(self.buckets))
            for name, array in arrays.items():
                array[...] = self.arrays[name]
            copy = type(self)(
                self.family, self.seed, self.draw, self.buckets, arrays, self.aside.copy()
            )
            copy.size, copy.version, copy.recovery = self.size, self.version, self.recovery
            return copy
        return self

    cdef void commit(self) noexcept:
        close(&self.journal)
        self.began_empty = False
        if self.aside_journal:
            self.aside_journal.clear()

    cdef int roll_back(self) except -1:
        undo(&self.journal)
        self.journal.is_open = self.has_failed = False
        self.error = None
        while self.aside_journal:
            key, before = self.aside_journal.pop()
            self.set_aside(key, before)
        if self.began_empty:
            self.wipe()
            self.aside.clear()
            self.aside_count = self.misplaced = 0
        self.size, self.version = self.size_before, self.version_before
        self.commit()
        return 0

    cdef void wipe(self) noexcept nogil:
        cdef Slot* slots = self.slots
        cdef size_t i
        for i in range(self.slot_count):
            slots[i] = Slot(VACANT, VACANT)


cdef dict _allocate(dict shapes):
    nbytes = sum([np.dtype(dtype).itemsize * math.prod(shape) for dtype, shape in shapes.values()])
    check_memory("an IntTable of that size", nbytes)
    return {name: aligned_zeros(shape, dtype) for name, (dtype, shape) in shapes.items()}


cdef uint64_t _hash_or_fail(Layout layout, HashFunction function, int64_t key) noexcept with gil:
    try:
        return function.hash_key(key)
    except BaseException as error:
        layout.has_failed, layout.error = True, error
        return 0


cdef inline int64_t _sum_for(int64_t key, int64_t value, int64_t amount) except? VACANT nogil:
    if __builtin_add_overflow(value, amount, &value):
        refuse_sum(key)
    return value


cdef int refuse_sum(int64_t key) except -1 nogil:
    with gil:
        raise OverflowError(f"the sum for the key {key} does not fit an int64")


cdef bint _is_aside(Layout layout, int64_t key) except -1 with gil:
    return key in layout.aside


cdef int _store_aside(Layout layout, int64_t key, int64_t value, bint adding) except -1 with gil:
    if adding:
        value = _sum_for(key, layout.aside.get(key, 0), value)
    return layout.set_aside(key, value)


cdef int _remove_aside(Layout layout, int64_t key) except -1 with gil:
    if key not in layout.aside:
        return 0
    layout.set_aside(key, None)
    return 1
