cimport cython
from libc.stdint cimport int64_t, uint8_t

from unihash._base.arithmetic cimport BYTES
from unihash._base.buffer cimport Buffer
from unihash._base.cpython cimport PyUnicode_DecodeUTF8


cdef enum Layout:
    SPANS
    OFFSETS32
    VIEWS


cdef struct Extent:
    size_t address, size


cdef struct StringChunk:
    Layout layout
    size_t length
    const void* index  # the starts, the offsets or the views
    const int64_t* stops
    const Extent* buffers  # only views have more than one
    size_t buffer_count
    const uint8_t* is_null  # or NULL; the view of a null may hold anything


@cython.final
@cython.no_gc_clear
cdef class Strings:
    cdef size_t length, chunk_count
    cdef unsigned kind  # TEXT or BYTES
    cdef Buffer chunks, ends  # the StringChunks, and for each the row after its last
    cdef object owners  # of all that the chunks point to

    # The addresses at which `count` strings start and stop.
    cdef int read(self, size_t row, size_t count, size_t* starts, size_t* stops) except -1 nogil
    cdef object cell(self, size_t row)


cdef inline object string_of(unsigned kind, const uint8_t* data, size_t size):
    if kind == BYTES:
        return data[:size]
    return PyUnicode_DecodeUTF8(<const char*>data, size, "surrogatepass")
