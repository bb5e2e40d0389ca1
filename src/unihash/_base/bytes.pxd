from libc.stdint cimport uint8_t


cdef extern from "unihash/_base/bytes.h" nogil:
    const uint8_t* text_at "uh_text_at"(const uint8_t* text, size_t offset)
    bint same_bytes "uh_same_bytes"(const uint8_t* one, const uint8_t* other, size_t size)
    bint copy_bytes "uh_copy_bytes"(uint8_t* target, const uint8_t* source, size_t size)
