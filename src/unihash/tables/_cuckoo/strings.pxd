cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t

from unihash.tables._cuckoo.unboxed cimport CuckooSlots
from unihash.tables._unboxed.arena cimport Arena
from unihash.tables._unboxed.slot cimport AHEAD
from unihash.tables._unboxed.slot_array cimport BLOCK, Homes
from unihash.tables._unboxed.string_hashes cimport StringBlock, StringHashes


cdef struct Lookup:  # what is known of each string of a block
    uint64_t firsts[BLOCK + AHEAD]
    uint64_t seconds[BLOCK]
    int64_t tags[BLOCK]
    int64_t handles[BLOCK]


@cython.final
cdef class StringSlots(CuckooSlots):
    cdef readonly Arena arena
    cdef StringHashes hashes
    cdef dict overflow_handles  # by their keys
    cdef readonly size_t dead  # the bytes in the arena of keys that were removed
    cdef size_t dead_before, used_before, room_before

    # The handle of a stored key, or VACANT.
    cdef int64_t search(
        self, const uint8_t* data, size_t size, int64_t tag, Homes homes, int64_t* value
    ) except? -1 nogil
    # Fills `lookup` and `values`, lists the strings that are not stored in order, and counts them.
    cdef Py_ssize_t look_up(
        self, const StringBlock* strings, size_t count, Lookup* lookup, int64_t* values,
        uint16_t* missing,
    ) except -1 nogil
    # Gives those strings records and handles. `twins` gets the row in which each first occurs.
    cdef int intern(
        self, const StringBlock* strings, Lookup* lookup, const uint16_t* missing, size_t missed,
        uint16_t* twins,
    ) except -1 nogil
