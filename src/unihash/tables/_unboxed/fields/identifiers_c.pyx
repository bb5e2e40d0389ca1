"""From a column of strings to the rows of bytes of its UUIDs or its addresses."""

import numpy as np

from unihash._base.limits import check_memory

from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.unbox cimport Span, bytes_of
from unihash._inputs.strings cimport Strings


cdef extern from "unihash/_hashing/ip_text.h" nogil:
    int read_address "uh_parse_address"(const uint8_t* text, size_t size, uint8_t* out)


cdef enum:
    BLOCK = 1024

ctypedef bint (*Reader)(const uint8_t* text, size_t size, uint8_t* row) noexcept nogil


cdef inline bint address_row(const uint8_t* text, size_t size, uint8_t* row) noexcept nogil:
    memset(row + 1, 0, 16)
    row[0] = read_address(text, size, row + 1)
    return row[0] != 0


cdef inline bint row_of_16(const uint8_t* text, size_t size, uint8_t* row) noexcept nogil:
    if size == 16:
        memcpy(row, text, 16)
    return size == 16


cdef inline tuple read_rows(Strings strings, size_t width, Reader read):
    """The rows, and a mask of the strings that have none."""
    cdef size_t starts[BLOCK]
    cdef size_t stops[BLOCK]
    cdef size_t i, row, start, size
    check_memory("these keys", strings.length * width)
    rows, unfit = np.empty((strings.length, width), np.uint8), np.empty(strings.length, np.bool_)
    cdef uint8_t* out = <uint8_t*>address_of(rows)
    cdef uint8_t* flags = <uint8_t*>address_of(unfit)
    for start in range(0, strings.length, BLOCK):
        size = min(strings.length - start, <size_t>BLOCK)
        strings.read(start, size, starts, stops)
        for i in range(size):
            row = start + i
            flags[row] = not read(<uint8_t*>starts[i], stops[i] - starts[i], out + row * width)
        PyErr_CheckSignals()
    return rows, unfit


def parse_addresses(Strings strings not None):
    return read_rows(strings, 17, address_row)


def rows_of_16(Strings strings not None):
    return read_rows(strings, 16, row_of_16)


def parse_address(text):
    cdef uint8_t row[17]
    cdef Span span
    _owner = bytes_of(text, &span)
    return row[:17] if address_row(span.data, span.size, row) else None
