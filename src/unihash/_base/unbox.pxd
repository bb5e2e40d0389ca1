"""From Python keys to words and bytes."""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from unihash._base.cpython cimport PyBytes_AS_STRING, PyBytes_GET_SIZE, PyObject
from unihash._base.utf8 cimport encode


cdef extern from "unihash/_base/unbox.h":
    const bint READS_DIGITS "UH_READS_DIGITS"

    bint int64_of "uh_int64_of"(object number, int64_t* out)
    bint plainly_equal "uh_plainly_equal"(PyObject* one, PyObject* other)
    Py_hash_t str_hash "uh_str_hash"(object text) except -1


cdef extern from "Python.h":
    bint PyUnicode_IS_COMPACT_ASCII(object text)
    bint PyUnicode_IS_COMPACT(object text)
    uint32_t PyUnicode_READ_CHAR(object text, Py_ssize_t index)
    void* PyUnicode_DATA(object text)
    Py_ssize_t PyUnicode_GET_LENGTH(object text)
    bytes PyUnicode_AsEncodedString(object text, const char* encoding, const char* errors)


cdef enum:
    SHORT_TEXT = 64


cdef struct Span:
    const uint8_t* data
    size_t size
    uint8_t space[SHORT_TEXT * 4]  # for the UTF-8 of a short str, which then needs no object


cdef inline bint plain_word(object key, int64_t* out) except -1:
    """Whether `key` is a str or an int64, and no subclass. If so, stores the word of AnyKey."""
    if type(key) is str:
        out[0] = str_hash(key)
        return True
    return type(key) is int and int64_of(key, out)


cdef inline const uint8_t* ascii_of(object key, size_t* size) noexcept:
    """The characters of a str that has only ASCII; NULL for any other key."""
    if not isinstance(key, str) or not PyUnicode_IS_COMPACT_ASCII(key):
        return NULL
    size[0] = PyUnicode_GET_LENGTH(key)
    return <const uint8_t*>PyUnicode_DATA(key)


cdef inline object bytes_of(object key, Span* out):
    """Points `out` at a bytes, or at a str in UTF-8. Hold the result while you read them."""
    cdef Py_ssize_t i
    out.data = ascii_of(key, &out.size)
    if out.data:
        return key
    if isinstance(key, str):
        if PyUnicode_IS_COMPACT(key) and PyUnicode_GET_LENGTH(key) <= SHORT_TEXT:
            out.data, out.size = out.space, 0
            for i in range(PyUnicode_GET_LENGTH(key)):
                out.size += encode(PyUnicode_READ_CHAR(key, i), out.space + out.size)
            return key
        key = PyUnicode_AsEncodedString(key, "utf-8", "surrogatepass")
    out.data = <const uint8_t*>PyBytes_AS_STRING(key)
    out.size = PyBytes_GET_SIZE(key)
    return key
