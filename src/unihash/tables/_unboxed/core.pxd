from libc.stdint cimport int64_t

from unihash._inputs.column cimport Column
from unihash.tables._unboxed.key_batch cimport KeyBatch, Update
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot_array cimport Homes, SlotArray


cdef class UnboxedCore:
    cdef SlotArray array
    cdef ReaderWriterLock lock
    cdef bint is_mapped
    cdef size_t finger  # the slot at which popitem last found a key

    # A subclass for each type of key defines these four.
    # A key of that type which equals `key`, or None. Unlike the others, it may run the key's code.
    cdef object plain_key(self, object key)
    # The word and the homes of a plain key. It may return False for a key that is not stored.
    # The family may let other threads in, so it awaits any writer before it reads `array`.
    cdef bint locate(self, SlotArray array, object key, int64_t* word, Homes* homes) except -1
    # One key that is to be stored, or an error that says why it cannot be.
    cdef KeyBatch batch_of_one(self, object key)
    # Keys that are to be stored make an error of any unfit row, but for nulls if `skips_nulls`.
    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls)

    cdef SlotArray current(self)
    cdef object value_in(self, SlotArray array, object key, int64_t* word, Homes* homes)
    cdef object look_up(self, object key)
    cdef SlotArray begin(self, size_t count)
    cdef void commit(self, SlotArray before) noexcept
    cdef int roll_back(self, SlotArray before) except -1
    cdef int store(self, KeyBatch keys, Update update) except -1
    cdef int store_whole(self, KeyBatch keys, Update update) except -1
    cdef object take(self, object key)
