from libc.stdint cimport int64_t

from unihash.tables._unboxed.codecs cimport Codec
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot cimport Homes, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray
from unihash.tables._unboxed.values cimport Update


cdef class UnboxedCore:
    cdef Codec codec  # None, like the array, until the table is started
    cdef SlotArray array
    cdef ReaderWriterLock lock
    cdef bint is_mapped
    cdef str noun  # for errors, if it is not the container itself

    cdef Codec started_codec(self)
    cdef SlotArray current(self)
    cdef bint locate(self, SlotArray array, object key, Slot* item, Homes* homes) except -1
    cdef object look_up(self, object key)
    cdef SlotArray begin(self, size_t count)
    cdef void commit(self, SlotArray before) noexcept
    cdef int roll_back(self, SlotArray before) except -1
    cdef int store(self, KeyBatch keys, Update update) except -1
    cdef int store_whole(self, KeyBatch keys, Update update) except -1
    cdef int remove(self, int64_t word, Homes homes) except -1
    cdef int reclaim(self) except -1
    cdef object take(self, object key)
