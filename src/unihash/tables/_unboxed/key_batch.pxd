from libc.stdint cimport int64_t, uint16_t

from unihash.tables._unboxed.slot_array cimport SlotArray


cdef struct Update:  # what a batch does to the value of each of its keys
    const int64_t* values
    size_t step  # between two values: 0 where one is for all keys
    bint adding  # to the stored value, in place of replacing it
    int64_t* codes  # if not NULL, it gets the values, and a new key is given the table's size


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
