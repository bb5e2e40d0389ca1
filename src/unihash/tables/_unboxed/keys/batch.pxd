from libc.stdint cimport int64_t, uint16_t

from unihash.tables._unboxed.slot_array cimport SlotArray
from unihash.tables._unboxed.values cimport Update


cdef class KeyBatch:
    cdef size_t count
    cdef object unfit  # a mask of the rows that no table holds, such as nulls, or None

    cdef KeyBatch chosen(self, object mask)

    # These take up to BLOCK keys from row `start` on. What they point to begins with that row.
    # Gives the values of the stored keys, lists the others, and returns their count.
    cdef Py_ssize_t read(
        self, SlotArray array, size_t start, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil
    cdef int store(self, SlotArray array, size_t start, size_t count, Update update) except -1 nogil
    # Stops before more than `room` keys are new, and returns the number of rows done.
    cdef Py_ssize_t factorize(
        self, SlotArray array, size_t start, size_t count, size_t room, int64_t* codes
    ) except -1 nogil
    cdef int remove(self, SlotArray array, size_t start, size_t count) except -1 nogil
