from libc.stdint cimport int64_t

from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot_array cimport KeyValues, SlotArray


cdef class IntCore:
    cdef SlotArray array
    cdef ReaderWriterLock lock
    cdef bint is_mapped
    cdef size_t finger  # the slot at which popitem last found a key

    cdef SlotArray current(self)
    cdef object look_up(self, object key)
    cdef SlotArray begin(self, size_t count)
    cdef void commit(self, SlotArray before) noexcept
    cdef int roll_back(self, SlotArray before) except -1
    cdef int store(self, KeyValues pairs, size_t count) except -1
    cdef object take(self, object key)
