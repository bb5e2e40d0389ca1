from libc.stdint cimport int64_t, uint8_t

from unihash.tables._unboxed.slot_array cimport KeyValues, SlotArray


cdef struct Reading:
    const int64_t* keys
    int64_t* values  # or NULL
    uint8_t* found  # or NULL; all 1 at the start
    int64_t default
    size_t first_missing  # the number of keys while there is none


cdef int read_all(SlotArray array, Reading* reading, size_t count) except -1
cdef Py_ssize_t store_some(
    SlotArray array, KeyValues pairs, size_t count, size_t tolerated
) except -1
cdef Py_ssize_t remove_all(SlotArray array, const int64_t* keys, size_t count) except -1
