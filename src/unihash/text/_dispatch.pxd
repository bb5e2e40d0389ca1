from libc.stdint cimport uint8_t, uint64_t


cdef size_t squeeze(
    const uint8_t* table, const uint8_t* text, size_t size, uint8_t* out
) noexcept nogil
cdef uint64_t find_spaces(const uint8_t* text, size_t size) noexcept nogil
cdef void scramble(uint64_t* hashes, size_t count, uint64_t salt) noexcept nogil
