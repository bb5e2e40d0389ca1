from libc.stdint cimport int64_t, uint8_t

from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.slot_array cimport SlotArray
from unihash.tables._unboxed.values cimport Update


cdef struct Reading:
    void* keys  # a KeyBatch
    int64_t* values  # or NULL
    uint8_t* found  # or NULL; all 1 at the start
    int64_t default
    size_t first_missing  # the number of keys while there is none


cdef int read_all(SlotArray array, Reading* reading) except -1
cdef Py_ssize_t store_some(
    SlotArray array, KeyBatch keys, Update update, size_t done, size_t tolerated
) except -1
cdef Py_ssize_t remove_all(SlotArray array, KeyBatch keys) except -1
