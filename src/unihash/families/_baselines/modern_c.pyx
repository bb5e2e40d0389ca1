"""CRC-32 and XXH3 of eight bytes, for which a call of their libraries would cost 20 times more."""

from libc.stdint cimport uint32_t, uint64_t

cdef uint32_t CRC_OF_BYTE[256]


cdef void tabulate_crc() noexcept:
    cdef uint32_t byte, crc, _
    for byte in range(256):
        crc = byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xEDB88320U if crc & 1 else 0)
        CRC_OF_BYTE[byte] = crc


cdef uint64_t crc32(uint64_t word, uint64_t seed) noexcept nogil:
    cdef int _
    word ^= 0xFFFFFFFFU
    for _ in range(8):
        word = word >> 8 ^ CRC_OF_BYTE[word & 0xFF]
    return word ^ 0xFFFFFFFFU


cdef extern from * nogil:
    uint32_t __builtin_bswap32(uint32_t)


cdef inline uint64_t rotated(uint64_t word, int bits) noexcept nogil:
    return word << bits | word >> 64 - bits


cdef uint64_t xxh3(uint64_t word, uint64_t seed) noexcept nogil:
    """The specification's case of 4 to 8 bytes, with the default secret."""
    seed ^= <uint64_t>__builtin_bswap32(<uint32_t>seed) << 32
    word = rotated(word, 32) ^ (0xC73AB174C5ECD5A2ULL - seed)
    word = (word ^ rotated(word, 49) ^ rotated(word, 24)) * 0x9FB21C651E98DF25ULL
    word = (word ^ (word >> 35) + 8) * 0x9FB21C651E98DF25ULL
    return word ^ word >> 28


tabulate_crc()
CRC32_OF_WORD, XXH3_OF_WORD = <size_t>crc32, <size_t>xxh3
