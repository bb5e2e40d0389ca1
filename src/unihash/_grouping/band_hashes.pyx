"""Reduces each band of hash values to a 32-bit hash, the same in every process."""

import numpy as np

from libc.stdint cimport uint8_t, uint32_t

from unihash._base.address cimport address_of

cdef object CONTIGUOUS = np.ascontiguousarray, EMPTY = np.empty, UINT32 = np.dtype(np.uint32)


def band_hashes(values, Py_ssize_t bands, Py_ssize_t rows):
    """A row of `bands` hashes for each row of `values`. Unequal bands collide one time in 2**32."""
    values, shape = CONTIGUOUS(values), values.shape
    if len(shape) != 2 or rows < 1 or not 1 <= bands <= shape[1] // rows:
        raise ValueError(f"the shape {shape} does not hold {bands} bands of {rows} rows")
    cdef Py_ssize_t i, band, count = shape[0], itemsize = values.itemsize
    cdef Py_ssize_t nbytes = rows * itemsize, row_bytes = shape[1] * itemsize
    codes = EMPTY((count, bands), UINT32)
    cdef const uint8_t* data = <const uint8_t*>address_of(values)
    cdef uint32_t* out = <uint32_t*>address_of(codes)
    with nogil:
        for i in range(count):
            for band in range(bands):
                out[i * bands + band] = band_hash(data + i * row_bytes + band * nbytes, nbytes)
    return codes
