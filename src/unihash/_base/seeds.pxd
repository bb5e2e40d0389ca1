cimport cython
from libc.stdint cimport uint64_t


@cython.final
cdef class SeedStream:
    cdef uint64_t state

    cpdef uint64_t word(self) noexcept
    cdef void fill(self, uint64_t* out, size_t count) noexcept nogil
