from libc.stdint cimport int64_t


cdef extern from "unihash/tables/_unboxed/slot.h" nogil:
    const int64_t VACANT "UH_VACANT"  # the key of a free slot
    enum:
        AHEAD "UH_AHEAD"

    ctypedef struct Slot "uh_slot":
        int64_t key, value
