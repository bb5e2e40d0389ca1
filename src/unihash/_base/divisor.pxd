from libc.stdint cimport int64_t, uint64_t

from unihash._base.arithmetic cimport u128


cdef extern from "unihash/_base/divisor.h" nogil:
    ctypedef struct Divisor "uh_divisor":
        uint64_t value

    Divisor divisor_after "uh_divisor_after"(uint64_t last)
    uint64_t remainder "uh_remainder"(uint64_t x, Divisor divisor)
    uint64_t remainder_signed "uh_remainder_signed"(int64_t x, Divisor divisor)
    uint64_t remainder_wide "uh_remainder_wide"(u128 x, Divisor divisor)
    uint64_t remainder_of_halves "uh_remainder_of_halves"(
        uint64_t high, uint64_t low, Divisor divisor
    )
    void muladd89 "uh_muladd89"(uint64_t* a, uint64_t x, const uint64_t* b)
