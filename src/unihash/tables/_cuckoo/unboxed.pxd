from libc.stdint cimport int64_t, uint16_t, uint64_t

from unihash.tables._unboxed.slot_array cimport KeyValues, SlotArray


cdef enum:
    WIDTH = 4


cdef class CuckooSlots(SlotArray):
    # These take the first homes of the keys, with room for AHEAD more, and may overwrite them. They
    # hash the few keys that need their second home, unless `seconds` has those too.
    # With `found`, keys match by their tags alone, and it gets the words that they have matched.
    cdef Py_ssize_t read_hashed(
        self, const int64_t* keys, size_t count, uint64_t* firsts, const uint64_t* seconds,
        int64_t* values, int64_t* found, uint16_t* missing,
    ) except -1 nogil
    cdef int store_hashed(
        self, KeyValues pairs, size_t count, uint64_t* firsts, const uint64_t* seconds
    ) except -1 nogil

    cdef Py_ssize_t store_in(
        self, uint64_t* homes, KeyValues pairs, size_t count, uint16_t* left
    ) except -1 nogil
    cdef int store_crowded(
        self, KeyValues pairs, size_t count, const uint64_t* firsts, const uint64_t* seconds
    ) except -1 nogil
