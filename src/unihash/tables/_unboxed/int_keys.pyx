"""Ints as the keys of a table: each is its own word."""

import operator
from numbers import Real

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyIndex_Check
from unihash._base.unbox cimport int64_of
from unihash._inputs.column cimport Column
from unihash.tables._unboxed.batches cimport UnboxedBatches
from unihash.tables._unboxed.int64s cimport int64s_of, storable
from unihash.tables._unboxed.key_batch cimport KeyBatch, Update
from unihash.tables._unboxed.slot cimport AHEAD, VACANT, Slot
from unihash.tables._unboxed.slot_array cimport BLOCK, Block, Homes, KeyValues, SlotArray, homes_at

cdef object NDARRAY = np.ndarray


cdef class IntKeyed(UnboxedBatches):
    cdef object plain_key(self, object key):
        """As in a dict, 1.0 finds 1."""
        if isinstance(key, int):
            return key
        if isinstance(key, NDARRAY):
            raise TypeError("an array cannot be a key: pass it to get_many or contains_many")
        if PyIndex_Check(key):
            return operator.index(key)
        if isinstance(key, Real) and abs(key) <= 2.0**63 and key == int(key):
            return int(key)
        hash(key)  # a list is refused, as by a dict
        return None

    cdef bint locate(self, SlotArray array, object key, int64_t* word, Homes* homes) except -1:
        if not int64_of(key, word):
            return False
        array.hash_one(word[0], homes)
        self.lock.await_writer()
        return True

    cdef KeyBatch batch_of_one(self, object key):
        cdef IntBatch batch = IntBatch.__new__(IntBatch)
        batch.only, batch.words, batch.count = storable(key, "a key"), &batch.only, 1
        return batch

    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls):
        words, unfit = int64s_of(keys, "keys", to_store, skips_nulls)
        return of_words(words, unfit)


cdef IntBatch of_words(object words, object unfit):
    cdef IntBatch batch = IntBatch.__new__(IntBatch)
    batch.owner, batch.unfit = words, unfit
    batch.words, batch.count = <const int64_t*>address_of(words), len(words)
    return batch


@cython.final
@cython.internal
@cython.no_gc
cdef class IntBatch(KeyBatch):
    cdef const int64_t* words
    cdef object owner
    cdef int64_t only  # the key of a batch of one

    cdef KeyBatch chosen(self, object mask):
        return of_words(self.owner[mask], None)

    cdef Py_ssize_t read(
        self, SlotArray array, size_t start, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        cdef const int64_t* keys = self.words + start
        cdef size_t i, at, left = 0, missed = array.read_block(keys, count, values, missing)
        if not array.overflow_count:
            return missed
        for i in range(missed):
            missing[left] = at = missing[i]
            left += not read_overflow(array, keys[at], values + at)
        return left

    cdef int store(
        self, SlotArray array, size_t start, size_t count, Update update
    ) except -1 nogil:
        return array.store_block(
            KeyValues(self.words + start, update.values, update.step, update.adding), count
        )

    cdef Py_ssize_t factorize(
        self, SlotArray array, size_t start, size_t count, size_t room, int64_t* codes
    ) except -1 nogil:
        cdef uint16_t rows[BLOCK]
        cdef uint8_t is_missing[BLOCK]
        cdef int64_t keys[BLOCK]
        cdef Block block
        cdef Slot* slot
        cdef size_t i, missed = self.read(array, start, count, codes, rows)
        if not missed:
            return count
        memset(is_missing, 0, count)
        for i in range(missed):
            is_missing[rows[i]] = 1
        missed = 0
        for i in range(count):  # the same rows, in order
            rows[missed], keys[missed] = i, self.words[start + i]
            missed += is_missing[i]
        if missed > room:
            count, missed = rows[room], room
        array.hash_block(keys, missed, &block)
        for i in range(missed):
            if i + AHEAD < missed:
                array.fetch(&block, i + AHEAD)
            slot = array.find(keys[i], homes_at(&block, i)) if keys[i] != VACANT else NULL
            if slot:
                codes[rows[i]] = slot.value
            elif not read_overflow(array, keys[i], codes + rows[i]):
                codes[rows[i]] = array.size
                array.store(keys[i], array.size, False, homes_at(&block, i))
        return count

    cdef int remove(self, SlotArray array, size_t start, size_t count) except -1 nogil:
        cdef const int64_t* keys = self.words + start
        cdef Block block
        cdef size_t i
        array.hash_block(keys, count, &block)
        for i in range(count):
            if i + AHEAD < count:
                array.fetch(&block, i + AHEAD)
            array.remove(keys[i], homes_at(&block, i))
        return 0


cdef inline bint read_overflow(SlotArray array, int64_t key, int64_t* out) except -1 nogil:
    if not array.misplaced and not (key == VACANT and array.overflow_count):
        return False
    return read_with_gil(array, key, out)


cdef bint read_with_gil(SlotArray array, int64_t key, int64_t* out) except -1 with gil:
    value = array.overflow_value(key)
    if value is not None:
        out[0] = value
    return value is not None
