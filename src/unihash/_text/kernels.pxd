from libc.stdint cimport uint8_t, uint64_t

from unihash._base.cpu cimport instruction_set


cdef extern from "unihash/_text/kernels.h" nogil:
    ctypedef struct TextKernels "uh_text_kernels":
        size_t (*squeeze)(const uint8_t*, const uint8_t*, size_t, uint8_t*) noexcept nogil
        uint64_t (*find_spaces)(const uint8_t*, size_t) noexcept nogil
        void (*scramble)(uint64_t*, size_t, uint64_t) noexcept nogil

    TextKernels pick_kernels "uh_pick_text_kernels"(int instruction_set)


cdef inline TextKernels kernels() noexcept nogil:
    return pick_kernels(instruction_set)
