"""Reduces each band of hash values to a 32-bit code, the same in every process."""

import numpy as np

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from unihash.families._arith cimport mix

ctypedef fused value_t:
    uint8_t
    uint32_t
    uint64_t


def band_codes(values, Py_ssize_t bands, Py_ssize_t rows):
    """A row of `bands` codes for each row of `values`. Unequal bands share one code in 2**32."""
    cdef const uint8_t[:, ::1] narrow
    cdef const uint32_t[:, ::1] medium
    cdef const uint64_t[:, ::1] wide
    values = np.require(values, requirements="CA")
    if values.ndim != 2 or rows < 1 or not 1 <= bands <= values.shape[1] // rows:
        raise ValueError(f"the shape {values.shape} does not hold {bands} bands of {rows} rows")
    codes = np.empty((len(values), bands), np.uint32)
    if values.itemsize == 1:
        narrow = values.view(np.uint8)
        _fill(narrow, rows, codes)
    elif values.itemsize == 4:
        medium = values.view(np.uint32)
        _fill(medium, rows, codes)
    else:
        wide = values.view(np.uint64)
        _fill(wide, rows, codes)
    return codes


cdef void _fill(const value_t[:, ::1] values, Py_ssize_t rows, uint32_t[:, ::1] codes) noexcept:
    cdef Py_ssize_t i, band, row
    cdef uint64_t state
    with nogil:
        for i in range(codes.shape[0]):
            for band in range(codes.shape[1]):
                state = rows
                for row in range(band * rows, (band + 1) * rows):
                    state = mix(state ^ values[i, row])
                codes[i, band] = state >> 32
