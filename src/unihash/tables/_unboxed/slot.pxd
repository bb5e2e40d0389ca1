from libc.stdint cimport int64_t, uint64_t


cdef extern from "unihash/tables/_unboxed/slot.h" nogil:
    const int64_t VACANT "UH_VACANT"  # the key of a free slot
    const int64_t TAG_MASK "UH_TAG_MASK"
    enum:
        OFFSET_BITS "UH_OFFSET_BITS"
        AHEAD "UH_AHEAD"

    ctypedef struct Slot "uh_slot":
        int64_t key, value


cdef enum:
    BLOCK = 1024  # keys that are hashed together


cdef struct Homes:
    uint64_t first, second  # the second is cuckoo hashing's alone
