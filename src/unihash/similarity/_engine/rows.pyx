"""Items as the kernels read them, whether they are stored or asked about."""

import numpy as np

from unihash._grouping.band_hashes import band_hashes

cimport cython
from libc.stdint cimport UINT32_MAX, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.machine cimport read32

cdef object UINT8 = np.dtype(np.uint8), UINT32 = np.dtype(np.uint32), EMPTY = np.empty


@cython.final
@cython.no_gc
cdef class Rows:
    """Three aligned arrays with a row for each item.

    points: what distances are measured on: fingerprints, signatures or vectors.
    codes: the bits that bands are cut from, or None where those are the points themselves.
    states: REMOVED, LIVE or BLANK. None makes them all LIVE.
    """

    def __cinit__(self, points, codes=None, states=None):
        self.count = len(points)
        if states is None:
            states = EMPTY(self.count, UINT8)
            memset(address_of(states), LIVE, self.count)
        if len(states) != self.count or (codes is not None and len(codes) != self.count):
            raise ValueError("points, codes and states must have one length")
        if states.dtype != UINT8 or (codes is not None and codes.dtype != UINT32):
            raise TypeError("codes must be uint32, and states uint8")
        self.points, self.codes, self.states = points, codes, states
        self.point_data = <const uint8_t*>address_of(points)
        self.point_bytes = points.shape[1] * points.itemsize
        self.state_data = <const uint8_t*>address_of(states)
        if codes is None:
            self.code_data = <const uint32_t*>self.point_data
            self.code_words = self.point_bytes // 4
        else:
            self.code_data = <const uint32_t*>address_of(codes)
            self.code_words = codes.shape[1]

    def __len__(self):
        return self.count

    def take(self, chosen):
        """The rows at some positions, as a copy, or in a slice, as a view."""
        codes = None if self.codes is None else self.codes[chosen]
        return Rows(self.points[chosen], codes, self.states[chosen])

    def first(self, size_t count):
        """The first rows. Only their states, which alone may change, are copied."""
        codes = None if self.codes is None else self.codes[:count]
        return Rows(self.points[:count], codes, self.states[:count].copy())

    def unpinned(self):
        """These rows, with states that may be changed: a copy of them if a `Pin` holds them."""
        return Rows(self.points, self.codes, self.states.copy()) if self.pins else self

    def put(self, size_t start, Rows rows not None):
        """Overwrites the rows from `start` on."""
        self.check_alike(rows)
        self.is_writeable = self.is_writeable or self.points.flags.writeable
        if start + rows.count > self.count or not self.is_writeable:
            raise ValueError("there is no room for these rows")
        memcpy(<void*>self.point(start), rows.point_data, rows.count * self.point_bytes)
        memcpy(<void*>(self.state_data + start), rows.state_data, rows.count)
        if self.codes is not None:
            memcpy(<void*>self.code(start), rows.code_data, 4 * rows.count * self.code_words)

    cdef int check_alike(self, Rows other) except -1:
        if self.point_bytes != other.point_bytes or self.code_words != other.code_words:
            raise ValueError("these rows have another shape than those of the index")
        return 0

    def grown(self, size_t capacity):
        """A copy with `capacity` rows, of which the new ones are REMOVED."""
        points, codes, states = [
            None if array is None else np.zeros((capacity, *array.shape[1:]), array.dtype)
            for array in (self.points, self.codes, self.states)
        ]
        rows = Rows(points, codes, states)
        rows.put(0, self)
        return rows

    @property
    def nbytes(self):
        codes = 0 if self.codes is None else self.codes.nbytes
        return self.points.nbytes + codes + self.states.nbytes


@cython.final
@cython.no_gc
cdef class Pin:
    """While it lives, no row of `rows` is marked as removed, so a search needs no lock."""

    cdef Rows rows

    def __cinit__(self, Rows rows not None):
        self.rows = rows
        rows.pins += 1

    def __dealloc__(self):
        if self.rows is not None:
            self.rows.pins -= 1


def signature_rows(signatures, size_t bands, size_t rows):
    """The rows of MinHash signatures. That of an item without features starts with 2**32 - 1."""
    codes, states = band_hashes(signatures, bands, rows), EMPTY(len(signatures), UINT8)
    cdef Rows made = Rows(signatures, codes, states)
    cdef size_t i
    for i in range(made.count):
        (<uint8_t*>made.state_data)[i] = BLANK if read32(made.point(i)) == UINT32_MAX else LIVE
    return made
