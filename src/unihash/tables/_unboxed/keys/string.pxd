from libc.stdint cimport int64_t, uint16_t

from unihash._base.arithmetic cimport BYTES, TEXT
from unihash.tables._unboxed.keys.arena cimport Arena
from unihash.tables._unboxed.keys.kind cimport KeyKind
from unihash.tables._unboxed.keys.string_hashes cimport StringBlock, StringHashes
from unihash.tables._unboxed.keys.view cimport KeyView
from unihash.tables._unboxed.slot cimport BLOCK
from unihash.tables._unboxed.slot_array cimport Block, SlotArray


cdef struct Lookup:  # what is known of each string of a block
    Block homes
    int64_t tags[BLOCK]
    int64_t handles[BLOCK]


cdef class StringKind(KeyKind):
    cdef Arena arena
    cdef KeyView view  # or None, where the family sees the strings themselves
    cdef StringHashes hashes
    cdef dict overflow_handles  # by their keys
    cdef size_t dead  # the bytes in the arena of keys that were removed
    cdef size_t dead_before, used_before, room_before

    # A kind like this one for the same keys in another arena, given their slots and overflow area.
    cdef StringKind around(self, Arena arena, object slots, dict overflow)
    # Fills `lookup` and `values`, lists the strings that are not stored in order, and counts them.
    cdef Py_ssize_t look_up(
        self, SlotArray array, const StringBlock* strings, size_t count, Lookup* lookup,
        int64_t* values, uint16_t* missing,
    ) except -1 nogil
    # Gives those strings records and handles. `earliest` gets the row in which each first occurs.
    cdef int intern(
        self, const StringBlock* strings, Lookup* lookup, const uint16_t* missing, size_t missed,
        uint16_t* earliest,
    ) except -1 nogil


cdef inline unsigned kind_of_key(object key) noexcept:
    return TEXT if isinstance(key, str) else BYTES
