from libc.stdint cimport uint64_t

from unihash._hashing.function cimport HashFunction


cdef extern from "unihash/_hashing/tabulation.h" nogil:
    enum:
        TABLE_WORDS "UH_TABLE_WORDS"
    uint64_t tabulate_stored "uh_tabulate_stored"(const uint64_t* tables, uint64_t word)
    const uint64_t* stored_tables "uh_stored_tables"(uint64_t** shared)


cdef struct LazyTables:
    uint64_t* words  # NULL until there have been enough keys to be worth them
    uint64_t state  # of the stream whose next words they are
    size_t uses


cdef class TabulatedFunction(HashFunction):
    cdef LazyTables tables


cdef uint64_t tabulate_cold(LazyTables* tables, uint64_t word) noexcept nogil


cdef inline uint64_t tabulate(LazyTables* tables, uint64_t word) noexcept nogil:
    cdef const uint64_t* words = stored_tables(&tables.words)
    return tabulate_stored(words, word) if words else tabulate_cold(tables, word)
