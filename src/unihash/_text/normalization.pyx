"""Normalises text, and writes it as UTF-8.

Most characters fold to one character whatever stands around them, so a table does the work, without
the GIL. It learns each character from `folding` on first sight. Only a text with other characters,
such as combining marks, goes through `unicodedata` first.
"""

from unihash._text import folding

from libc.stdint cimport uint8_t, uint32_t

from unihash._base.buffer cimport Buffer
from unihash._base.cpython cimport PyUnicode_DecodeUTF8
from unihash._base.utf8 cimport encode
from unihash._text.kernels cimport kernels


cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object text)
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    Py_ssize_t PyUnicode_GetLength(object text) except -1
    str PyUnicode_FromKindAndData(int kind, const void* data, Py_ssize_t length)
    uint32_t PyUnicode_READ(int kind, const void* data, Py_ssize_t index) nogil
    bint Py_UNICODE_ISSPACE(uint32_t code) nogil


cdef enum:
    SPACE = 32
    # unicodedata sorts a run of marks in quadratic time, and no language needs a longer one.
    MAX_MARKS = 30
    # A character's entry is the code point to write for it, and flags. 0 is not yet learnt.
    CODE = 0x1FFFFF
    INVISIBLE = 1 << 21
    MARK = 1 << 22
    UNSPACED = 1 << 23
    NEEDS_CONTEXT = 1 << 24

cdef uint32_t entries[0x110000]  # the pages of unseen scripts are never touched
cdef uint8_t ascii_entries[128]


cdef uint32_t learn(uint32_t code) except 0:
    cdef uint32_t flags = 0
    letter = chr(code)
    if folding.is_invisible(letter):
        flags = INVISIBLE
    elif (folded := folding.fold_alone(letter)) is not None:
        letter = folded
    else:
        flags = NEEDS_CONTEXT | (MARK if folding.is_mark(letter) else 0)
    if folding.is_unspaced(letter):
        flags |= UNSPACED
    entries[code] = flags | <uint32_t>ord(letter)
    return entries[code]


for _code in range(128):
    ascii_entries[_code] = learn(_code)


cdef int view(object text, Text* out) except -1:
    out.length = PyUnicode_GetLength(text)
    out.data = PyUnicode_DATA(text)
    out.kind = PyUnicode_KIND(text)
    out.is_ascii = PyUnicode_IS_ASCII(text)
    return 0


cdef int survey(Text text) except -1:
    """Learns the characters of `text`, and returns the union of their entries."""
    cdef uint32_t code, seen = 0
    cdef size_t i
    for i in range(text.length):
        code = PyUnicode_READ(text.kind, text.data, i)
        seen |= entries[code] or learn(code)
    return seen


cdef str without_clutter(Text text):
    """`text` less its invisible characters and its marks past MAX_MARKS in a row."""
    cdef Buffer room = Buffer()
    cdef uint32_t* kept = <uint32_t*>room.reserve(4 * text.length)
    cdef uint32_t code
    cdef size_t i, count = 0, marks = 0
    for i in range(text.length):
        code = PyUnicode_READ(text.kind, text.data, i)
        if not entries[code] & INVISIBLE:
            marks = marks + 1 if entries[code] & MARK else 0
            kept[count] = code
            count += marks <= MAX_MARKS
    return PyUnicode_FromKindAndData(4, kept, count)


cdef object prepare(object text, bint normalizes, Text* out):
    view(text, out)
    if normalizes and not out.is_ascii and survey(out[0]) & NEEDS_CONTEXT:
        text = folding.fold(without_clutter(out[0]))
        view(text, out)
        survey(out[0])
    return text


cdef size_t spell_ascii(const uint8_t* text, size_t length, uint8_t* out) noexcept nogil:
    """What spell_any does when it normalises, but faster."""
    cdef size_t size = kernels().squeeze(ascii_entries, text, length, out)
    return size - 1 if size > 0 and out[size - 1] == SPACE else size


cdef size_t spell_any(Text text, bint normalizes, bint by_word, uint8_t* out) noexcept nogil:
    cdef size_t i, size = 0
    cdef uint32_t entry
    cdef bint space_is_due = False, after_unspaced = False
    for i in range(text.length):
        entry = PyUnicode_READ(text.kind, text.data, i)
        if normalizes:
            entry = entries[entry]
        elif not by_word:
            size += encode(entry, out + size)
            continue
        elif Py_UNICODE_ISSPACE(entry):
            entry = SPACE
        if entry & CODE == SPACE:
            space_is_due = True
        elif not entry & INVISIBLE:
            if by_word and not entry & MARK:
                space_is_due |= after_unspaced or entry & UNSPACED != 0
                after_unspaced = entry & UNSPACED != 0
            out[size] = SPACE
            size += space_is_due and size != 0
            size += encode(entry & CODE, out + size)
            space_is_due = False
    return size


cdef int spell(Text text, bint normalizes, bint by_word, Buffer room, Utf8* out) except -1 nogil:
    # A character takes at most four bytes, and one more for a space before it.
    cdef uint8_t* data = <uint8_t*>room.reserve(text.length * (1 if text.is_ascii else 5))
    out.data, out.is_ascii = data, text.is_ascii
    if text.is_ascii and normalizes:
        out.size = spell_ascii(<const uint8_t*>text.data, text.length, data)
    else:
        out.size = spell_any(text, normalizes, by_word, data)
    return 0


def normalize(text, bint by_word=False):
    """`text` as a Shingler reads it; `by_word` spaces out the letters of unspaced scripts."""
    cdef Text prepared
    cdef Utf8 spelt
    cdef Buffer room = Buffer()
    _owner = prepare(text, True, &prepared)
    spell(prepared, True, by_word, room, &spelt)
    return PyUnicode_DecodeUTF8(<const char*>spelt.data, spelt.size, "surrogatepass")
