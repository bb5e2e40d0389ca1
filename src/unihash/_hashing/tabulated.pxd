from libc.stdint cimport uint8_t, uint64_t

from unihash._hashing.function cimport HashFunction


cdef class TabulatedFunction(HashFunction):
    cdef uint64_t tables[8][256]


cdef inline uint64_t tabulate(const uint64_t* tables, uint64_t word) noexcept nogil:
    return (
        (tables[<uint8_t>word] ^ (tables + 256)[<uint8_t>(word >> 8)])
        ^ ((tables + 512)[<uint8_t>(word >> 16)] ^ (tables + 768)[<uint8_t>(word >> 24)])
        ^ ((tables + 1024)[<uint8_t>(word >> 32)] ^ (tables + 1280)[<uint8_t>(word >> 40)])
        ^ ((tables + 1536)[<uint8_t>(word >> 48)] ^ (tables + 1792)[word >> 56])
    )
