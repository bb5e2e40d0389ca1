"""SlotArray: a table's slots for one size and one draw. Each scheme is a subclass.

A slot is a key beside its value, so one cache miss brings both. The least int64 marks a free slot.
That key itself lies in the dict `overflow`, with the keys that the scheme cannot place.

Every change lies between `begin` and either `commit` or `roll_back`. That is what makes a batch,
or a chain of moves in which a user's family raises, all or nothing.
"""

from math import prod

import numpy as np

from unihash._base.buffer import aligned_zeros
from unihash._base.checks import show
from unihash._base.limits import check_memory

cimport cython
from libc.stdint cimport int64_t, uint16_t, uint64_t
from libc.stdlib cimport abort

from unihash._base.address cimport address_of
from unihash._base.machine cimport prefetch_far, release
from unihash._hashing.function cimport HashFunction
from unihash.tables._contract cimport require_override
from unihash.tables._unboxed.keys.kind cimport KeyKind
from unihash.tables._unboxed.slot cimport VACANT, Homes, Slot
from unihash.tables._unboxed.undo_log cimport close, make_room, record, undo

cdef object DTYPE = np.dtype, INT64 = np.dtype(np.int64)
cdef size_t OVERFLOW_BYTES = 100  # of a dict's entry with its two ints


cdef extern from * nogil:
    bint __builtin_add_overflow(int64_t a, int64_t b, int64_t* total)


@cython.no_gc_clear
cdef class SlotArray:
    """Made empty, or around existing `arrays` (see `shapes`) and an `overflow` dict."""

    scheme = ""
    max_load = 0.0
    bucket_size = 1
    functions = 1
    clusters = False  # whether keys that come in the order of their homes pile up unnoticed

    def __cinit__(
        self, KeyKind keys not None, family, seed, draw, size_t buckets, dict arrays=None,
        dict overflow=None,
    ):
        self.keys = keys
        self.family, self.seed, self.draw, self.buckets = family, seed, draw, buckets
        self.slot_count = buckets * self.bucket_size
        self.capacity = int(self.slot_count * self.max_load + 1e-6)
        self.overflow, self.overflow_undo_log = overflow or {}, []
        self.overflow_count = len(self.overflow)
        self.misplaced = self.overflow_count - (VACANT in self.overflow)
        self.arrays = arrays or _allocate(self.shapes(buckets))
        self.slots = <Slot*>address_of(self.arrays["slots"])
        if arrays is None:
            with nogil:
                SlotArray.clear(self)

    def __init__(self, *args):
        # Not in __cinit__, where Cython has not yet installed the methods of the subclass.
        require_override(self, "find", <void*>self.find, <void*>SlotArray.find)
        require_override(self, "claim", <void*>self.claim, <void*>SlotArray.claim)
        require_override(self, "probes", <void*>self.probes, <void*>SlotArray.probes)
        require_override(self, "next_match", <void*>self.next_match, <void*>SlotArray.next_match)
        self.keys.attach(self)

    def __dealloc__(self):
        release(self.undo_log.records)

    @classmethod
    def shapes(cls, buckets):
        """The dtype and the shape of each array."""
        return {"slots": (INT64, (buckets * cls.bucket_size, 2))}

    def sibling(self, draw, buckets, arrays=None, overflow=None):
        """An array of this kind, to which the words of this one mean the same keys."""
        keys = self.keys.sibling()
        return type(self)(keys, self.family, self.seed, draw, buckets, arrays, overflow)

    def trimmed(self):
        """This array or one like it, with no memory to spare outside its slots."""
        return self.keys.trimmed(self)

    @property
    def nbytes(self):
        in_slots = sum([part.nbytes for part in self.arrays.values()])
        return in_slots + OVERFLOW_BYTES * self.overflow_count + self.keys.nbytes

    @property
    def fingerprint(self):
        """The same for two layouts that give the same keys the same homes."""
        keys = self.arrays["slots"][:, 0]
        keys = np.append(keys[keys != VACANT], np.fromiter(self.overflow, np.int64))
        weights = keys.view(np.uint64) | np.uint64(1)
        return int((self.first.many(keys) * weights).sum()) ^ self.buckets

    def check(self):
        """Raises AssertionError for a fault that looking up every key would not show."""

    # Cython has no abstract methods. These four never run, since `__init__` refuses them.

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        abort()

    cdef Slot* next_match(self, int64_t tag, Homes homes, size_t* cursor) noexcept nogil:
        abort()

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        abort()

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        abort()

    cdef void free(self, Slot* slot, Homes homes) noexcept nogil:
        self.write(slot, VACANT, 0)

    cdef void fetch(self, Homes homes) noexcept nogil:
        prefetch_far(self.slots + homes.first)

    cdef Py_ssize_t read_hashed(
        self, const int64_t* keys, size_t count, uint64_t* firsts, const uint64_t* seconds,
        int64_t* values, int64_t* found, uint16_t* missing,
    ) except -1 nogil:
        cdef Homes homes
        cdef Slot* slot
        cdef size_t i, cursor, missed = 0
        for i in range(count):
            homes, cursor = fetched_homes(self, firsts, NULL, i, count), 0
            if found:
                slot = self.next_match(keys[i], homes, &cursor)
                found[i] = slot.key if slot else VACANT
            else:
                slot = self.find(keys[i], homes) if keys[i] != VACANT else NULL
            if slot:
                values[i] = slot.value
            else:
                missing[missed] = i
                missed += 1
        return missed

    cdef int store_hashed(
        self, KeyValues pairs, size_t count, uint64_t* firsts, const uint64_t* seconds
    ) except -1 nogil:
        cdef Homes homes
        cdef size_t i
        for i in range(count):
            homes = fetched_homes(self, firsts, seconds, i, count)
            self.store(pairs.keys[i], pairs.values[i * pairs.step], pairs.adding, homes)
        return 0

    cdef int take_over(self, int64_t* words, const int64_t* values, size_t count) except -1 nogil:
        cdef Block block
        cdef uint64_t* seconds = NULL
        if self.keys.has_handles:
            seconds = block.second
            self.keys.rehash(words, count, block.first, seconds)
        else:
            hash_keys(self.first, words, count, block.first)
        return self.store_hashed(KeyValues(words, values, 1, False), count, block.first, seconds)

    cdef dict copied_arrays(self):
        arrays = _allocate(self.shapes(self.buckets))
        for name, part in arrays.items():
            part[...] = self.arrays[name]
        return arrays

    cdef int hash_block(self, const int64_t* keys, size_t count, Block* block) except -1 nogil:
        cdef size_t i
        hash_keys(self.first, keys, count, block.first)
        if self.second is not None:
            hash_keys(self.second, keys, count, block.second)
        else:
            for i in range(count):
                block.second[i] = 0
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
        """Saves the bytes in the undo log. After a failure, nothing is written any more."""
        if self.undo_log.is_open and not self.has_failed:
            if make_room(&self.undo_log, 1):
                record(&self.undo_log, address, address, nbytes)
            else:
                self.has_failed = True
        return not self.has_failed

    cdef void write(self, Slot* slot, int64_t key, int64_t value) noexcept nogil:
        if SlotArray.may_write(self, slot, sizeof(Slot)):
            slot.key, slot.value = key, value

    cdef int store(self, int64_t key, int64_t value, bint adding, Homes homes) except -1 nogil:
        cdef Slot* slot = self.find(key, homes) if key != VACANT else NULL
        if slot:
            if adding:
                value = _sum_for(self, key, slot.value, value)
        elif key == VACANT or (self.misplaced and _is_in_overflow(self, key)):
            return _store_in_overflow(self, key, value, adding)
        else:
            slot = self.claim(homes)
            if slot == NULL and not self.has_failed:
                return _store_in_overflow(self, key, value, adding)
            self.size += 1
            self.version += 1
        SlotArray.write(self, slot, key, value)
        return self.raise_failure() if self.has_failed else 0

    cdef int remove(self, int64_t key, Homes homes) except -1 nogil:
        """Returns whether the key was there."""
        cdef Slot* slot = self.find(key, homes) if key != VACANT else NULL
        if slot:
            self.free(slot, homes)
            self.size -= 1
            self.version += 1
        elif not (key == VACANT or self.misplaced) or not _remove_from_overflow(self, key):
            return 0
        self.keys.note_removal(key)
        return self.raise_failure() if self.has_failed else 1

    cdef int raise_failure(self) except -1 nogil:
        with gil:
            raise MemoryError() if self.error is None else self.error

    cdef object overflow_value(self, int64_t key):
        return self.overflow.get(key) if self.overflow_count else None

    cdef int set_overflow(self, object key, object value) except -1:
        """None removes the key."""
        before = self.overflow.get(key)
        self.keys.note_overflow(key, value is not None)
        if self.undo_log.is_open:
            self.overflow_undo_log.append((key, before))
        if value is None:
            self.overflow.pop(key, None)
        else:
            self.overflow[key] = value
        cdef Py_ssize_t change = (value is not None) - (before is not None)
        self.overflow_count += change
        self.misplaced += change if key != VACANT else 0
        self.size += change
        self.version += change != 0
        return 0

    cdef SlotArray begin(self, size_t count):
        """The array in which to change `count` keys: a copy, if an undo log would be larger."""
        cdef SlotArray copy
        self.size_before, self.version_before = self.size, self.version
        self.keys.begin()
        if count <= self.slot_count // 2:
            self.undo_log.is_open = True
        elif not self.size:
            self.began_empty = True
        else:
            copy = self.sibling(self.draw, self.buckets, self.copied_arrays(), self.overflow.copy())
            copy.size, copy.version, copy.start = self.size, self.version, self.start
            copy.rehash_policy = self.rehash_policy
            return copy
        return self

    cdef void commit(self) noexcept:
        close(&self.undo_log)
        self.began_empty = False
        if self.overflow_undo_log:
            self.overflow_undo_log.clear()

    cdef int roll_back(self) except -1:
        undo(&self.undo_log)
        self.undo_log.is_open = self.has_failed = False
        self.error = None
        while self.overflow_undo_log:
            key, before = self.overflow_undo_log.pop()
            self.set_overflow(key, before)
        if self.began_empty:
            self.clear()
            self.overflow.clear()
            self.overflow_count = self.misplaced = 0
        self.size, self.version = self.size_before, self.version_before
        self.commit()
        return self.keys.roll_back(self.overflow)

    cdef void clear(self) noexcept nogil:
        cdef Slot* slots = self.slots
        cdef size_t i
        for i in range(self.slot_count):
            slots[i] = Slot(VACANT, VACANT)


cdef dict _allocate(dict shapes):
    cdef double nbytes = 0
    for dtype, shape in shapes.values():
        nbytes += DTYPE(dtype).itemsize * prod(shape)
    if nbytes > 1 << 20:
        check_memory("a table of that size", nbytes)
    return {name: aligned_zeros(shape, dtype) for name, (dtype, shape) in shapes.items()}


cdef uint64_t _hash_or_fail(SlotArray array, HashFunction function, int64_t key) noexcept with gil:
    try:
        return function.hash_key(key)
    except BaseException as error:
        array.has_failed, array.error = True, error
        return 0


cdef inline int64_t _sum_for(
    SlotArray array, int64_t key, int64_t value, int64_t amount
) except? VACANT nogil:
    if __builtin_add_overflow(value, amount, &value):
        refuse_sum(array, key)
    return value


cdef int refuse_sum(SlotArray array, int64_t key) except -1 nogil:
    with gil:
        shown = show(array.keys.key_of(key))
        raise OverflowError(f"the sum for the key {shown} does not fit an int64")


cdef bint _is_in_overflow(SlotArray array, int64_t key) except -1 with gil:
    return key in array.overflow


cdef int _store_in_overflow(
    SlotArray array, int64_t key, int64_t value, bint adding
) except -1 with gil:
    if adding:
        value = _sum_for(array, key, array.overflow.get(key, 0), value)
    return array.set_overflow(key, value)


cdef int _remove_from_overflow(SlotArray array, int64_t key) except -1 with gil:
    if key not in array.overflow:
        return 0
    array.set_overflow(key, None)
    return 1
