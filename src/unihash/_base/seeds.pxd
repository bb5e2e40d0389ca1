cimport cython
from libc.stdint cimport uint8_t, uint64_t


@cython.final
cdef class SeedStream:
    cdef uint64_t state

    cpdef uint64_t word(self) noexcept
    cdef inline void absorb(self, uint8_t byte) noexcept
    cdef uint64_t word_up_to(self, uint64_t last) noexcept
    cdef void fill(self, uint64_t* out, size_t count) noexcept nogil
