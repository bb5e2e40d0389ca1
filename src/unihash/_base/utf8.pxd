from libc.stdint cimport uint8_t, uint32_t


cdef inline size_t encode(uint32_t code, uint8_t* out) noexcept nogil:
    """Writes one code point, a surrogate like any other, and returns its length."""
    if code < 0x80:
        out[0] = code
        return 1
    cdef size_t i, length = 2 + (code >= 0x800) + (code >= 0x10000)
    for i in range(length - 1, 0, -1):
        out[i] = 0x80 | code & 0x3F
        code >>= 6
    out[0] = <uint8_t>(0xF00 >> length | code)
    return length
