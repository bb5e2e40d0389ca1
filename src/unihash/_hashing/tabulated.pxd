from libc.stdint cimport uint64_t

from unihash._hashing.function cimport HashFunction


cdef extern from "unihash/_hashing/tabulation.h" nogil:
    enum:
        TABLE_WORDS "UH_TABLE_WORDS"
    uint64_t tabulate_stored "uh_tabulate_stored"(const uint64_t* tables, uint64_t word)
    const uint64_t* stored_tables "uh_stored_tables"(uint64_t** shared)


cdef class TabulatedFunction(HashFunction):
    cdef uint64_t* tables  # NULL until the function has had enough keys to be worth them
    cdef uint64_t state  # of the stream whose next words they are
    cdef size_t uses


cdef uint64_t tabulate_cold(TabulatedFunction function, uint64_t word) noexcept nogil


cdef inline uint64_t tabulate(TabulatedFunction function, uint64_t word) noexcept nogil:
    cdef const uint64_t* tables = stored_tables(&function.tables)
    return tabulate_stored(tables, word) if tables else tabulate_cold(function, word)
