from libc.stdint cimport uint64_t


cdef extern from "unihash/_base/arithmetic.h" nogil:
    # Cython takes this for a word; the C compiler knows better.
    ctypedef unsigned long long u128 "uh_u128"
    const uint64_t P61 "UH_P61"
    const uint64_t GAMMA "UH_GAMMA"

    uint64_t mulhi "uh_mulhi"(uint64_t a, uint64_t b)
    uint64_t scale "uh_scale"(uint64_t word, uint64_t last)
    uint64_t reduce61 "uh_reduce61"(uint64_t x)
    uint64_t reduce61_wide "uh_reduce61_wide"(u128 x)
    uint64_t muladd61 "uh_muladd61"(uint64_t a, uint64_t x, uint64_t b)
    uint64_t spread "uh_spread"(const uint64_t* key, uint64_t x)
    uint64_t mix "uh_mix"(uint64_t x)


cdef enum:  # the kinds of strings, which their polynomials tell apart
    TEXT = 1
    BYTES = 2
    FLOAT = 3
