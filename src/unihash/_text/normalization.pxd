from libc.stdint cimport uint8_t

from unihash._base.buffer cimport Buffer


cdef struct Text:  # the characters of a str, which someone must keep alive
    const void* data
    size_t length
    int kind  # bytes to a character
    bint is_ascii


cdef struct Utf8:
    const uint8_t* data
    size_t size
    bint is_ascii


# The part of reading a text that needs the GIL. Hold the result for as long as `out` is in use.
cdef object prepare(object text, bint normalizes, Text* out)

# The rest: writes the prepared text, with `by_word` as words that have one space between them.
cdef int spell(Text text, bint normalizes, bint by_word, Buffer room, Utf8* out) except -1 nogil
