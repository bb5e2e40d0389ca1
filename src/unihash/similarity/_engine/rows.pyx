"""Items as the kernels read them, whether they are stored or asked about."""

import numpy as np

from unihash._base.threads import map_in_threads, split

cimport cython
from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport UINT32_MAX, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.machine cimport read32
from unihash._grouping.band_hashes cimport band_hash

cdef Py_ssize_t LONGEST_NOTED = 1 << 16
cdef object UINT8 = np.dtype(np.uint8), UINT32 = np.dtype(np.uint32), EMPTY = np.empty


@cython.final
@cython.no_gc
cdef class Rows:
    """Three aligned arrays with a row for each item.

    points: what distances are measured on: fingerprints, signatures or vectors.
    codes: the bits that bands are cut from, or None where those are the points themselves.
    states: REMOVED, LIVE or BLANK. None makes them all LIVE.

    Arrays take longer to make than a single call may. So `fingerprint_row` and `signature_row` make
    a row without them, which can only be searched for or `put`.
    """

    def __init__(self, points, codes=None, states=None):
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

    cpdef put(self, size_t start, Rows rows):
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
        points, codes = [
            None if array is None else np.empty((capacity, array.shape[1]), array.dtype)
            for array in (self.points, self.codes)
        ]
        rows = Rows(points, codes, np.zeros(capacity, UINT8))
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

    def __cinit__(self, Rows rows not None):
        self.rows = rows
        rows.pins += 1

    def __dealloc__(self):
        if self.rows is not None:
            self.rows.pins -= 1


def signature_rows(signatures, size_t bands, size_t rows, threads=1):
    """The rows of MinHash signatures."""
    count = len(signatures)
    made = Rows(signatures, EMPTY((count, bands), UINT32), EMPTY(count, UINT8))
    map_in_threads(lambda part: _fill_in(made.take(part), rows), split(count, threads), threads)
    return made


def signature_row(bytearray signature not None, size_t bands, size_t rows):
    """The row of one signature, without arrays."""
    cdef Rows made = _single_row(len(signature), bands)
    memcpy(<void*>made.point_data, <char*>signature, made.point_bytes)
    _fill_in(made, rows)
    return made


def fingerprint_row(fingerprint, size_t words):
    """The row of one int from 0 up that fits the words, without arrays."""
    cdef Rows made = _single_row(8 * words, 0)
    cdef size_t word
    for word in range(words - 1):
        (<uint64_t*>made.point_data)[word] = fingerprint & 0xFFFFFFFFFFFFFFFFULL
        fingerprint >>= 64
    (<uint64_t*>made.point_data)[words - 1] = fingerprint
    return made


cdef int _fill_in(Rows made, size_t rows) except -1:
    """Writes the codes and the states of signatures, for bands of `rows` values."""
    cdef size_t i
    if not 0 < 4 * made.code_words * rows <= made.point_bytes:
        raise ValueError(f"these signatures do not hold {made.code_words} bands of {rows} rows")
    if made.count == 1:
        _fill_in_one(made, 0, 4 * rows)
        return 0
    with nogil:
        for i in range(made.count):
            _fill_in_one(made, i, 4 * rows)
    return 0


cdef inline void _fill_in_one(Rows made, size_t row, size_t nbytes) noexcept nogil:
    cdef size_t band
    for band in range(made.code_words):
        (<uint32_t*>made.code(row))[band] = band_hash(made.point(row) + band * nbytes, nbytes)
    # Only the signature of an item without features holds 2**32 - 1.
    (<uint8_t*>made.state_data)[row] = BLANK if read32(made.point(row)) == UINT32_MAX else LIVE


cdef Rows _single_row(size_t point_bytes, size_t code_words):
    """A LIVE row. With no code words, its codes are its point."""
    cdef Rows made = Rows.__new__(Rows)
    made.memory = PyByteArray_FromStringAndSize(NULL, point_bytes + 4 * code_words + 1)
    cdef uint8_t* data = <uint8_t*><char*>made.memory
    data[point_bytes + 4 * code_words] = LIVE
    made.count, made.point_bytes, made.code_words = 1, point_bytes, code_words or point_bytes // 4
    made.point_data, made.state_data = data, data + point_bytes + 4 * code_words
    made.code_data = <uint32_t*>(data + point_bytes if code_words else data)
    return made


@cython.final
cdef class LastRead:
    """The row of the last text or list of strings, since a query is often followed by an add."""

    cdef tuple last  # the item and its row, which other threads must see change together

    def row_of(self, item):
        """Its row, if it is made of the very objects that were noted; else None."""
        cdef Py_ssize_t i
        noted, row = self.last or (None, None)
        if type(item) is not list or type(noted) is not list:
            return row if item is noted else None
        if len(<list>noted) != len(<list>item):
            return None
        for i in range(len(<list>item)):
            if (<list>noted)[i] is not (<list>item)[i] or type((<list>item)[i]) is not str:
                return None
        return row

    def note(self, item, row):
        if (type(item) is str or type(item) is list) and len(item) <= LONGEST_NOTED:
            self.last = item[:], row
