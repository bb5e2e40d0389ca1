from libc.stdint cimport uint8_t, uint32_t, uint64_t

from unihash._hashing.function cimport HashFunction
from unihash._perfect.level_formulas cimport MAX_LEVELS, Level


cdef class PerfectLookup:
    cdef readonly object _levels  # owns what the pointers below point to
    cdef HashFunction function
    cdef uint64_t size

    cdef size_t depth
    cdef Level levels[MAX_LEVELS]
    cdef const uint8_t* pilots[MAX_LEVELS]
    cdef const uint64_t* last_words
    cdef size_t last_count

    cdef uint64_t spare_count, low_bits, high_bits
    cdef const uint8_t* lows
    cdef const uint8_t* highs
    cdef const uint32_t* samples

    # These need at least one key, and answer in range(size) whatever the arrays hold.
    cdef uint64_t position(self, uint64_t word) noexcept nogil
    cdef uint64_t position_from(self, size_t depth, uint64_t word) noexcept nogil
    cdef uint64_t spare(self, uint64_t index) noexcept nogil
    cdef void positions(self, const uint64_t* words, size_t count, uint64_t* out) noexcept nogil
