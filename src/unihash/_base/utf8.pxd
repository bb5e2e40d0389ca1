from libc.stdint cimport uint8_t, uint32_t

from unihash._base.machine cimport read64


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


cdef inline bint is_utf8(const uint8_t* text, size_t size, bint with_surrogates) noexcept nogil:
    """Whether `encode` could have written it."""
    cdef size_t i, length, at = 0
    cdef uint32_t code
    while at < size:
        if at + 8 <= size and not read64(text + at) & 0x8080808080808080ULL:
            at += 8
            continue
        code, length = text[at], 1
        if code >= 0x80:
            length = 2 + (code >= 0xE0) + (code >= 0xF0)
            if not 0xC0 <= code < 0xF8 or at + length > size:
                return False
            code &= 0x7F >> length
            for i in range(1, length):
                if text[at + i] & 0xC0 != 0x80:
                    return False
                code = code << 6 | text[at + i] & 0x3F
            if code < 0x80 or code > 0x10FFFF or length != 2 + (code >= 0x800) + (code >= 0x10000):
                return False
            if code >> 11 == 0xD800 >> 11 and not with_surrogates:
                return False
        at += length
    return True
