"""The distance between two points, by which every candidate is checked."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport uint8_t, uint32_t

from unihash._machine cimport popcount, read64


cdef class Metric:
    """Points match if their distance is at most `limit`.."""

    def __cinit__(self, double limit):
        self.limit = limit

    cdef double distance(self, const uint8_t* a, const uint8_t* b, size_t nbytes) noexcept nogil:
        return INFINITY


@cython.final
cdef class Hamming(Metric):
    """The bits in which rows of uint64 differ."""

    cdef double distance(self, const uint8_t* a, const uint8_t* b, size_t nbytes) noexcept nogil:
        cdef size_t i
        cdef int bits = 0
        for i in range(0, nbytes, 8):
            bits += popcount(read64(a + i) ^ read64(b + i))
        return bits


@cython.final
cdef class Disagreement(Metric):
    """The share of the places in which rows of uint32 differ."""

    cdef double distance(self, const uint8_t* a, const uint8_t* b, size_t nbytes) noexcept nogil:
        cdef size_t i, size = nbytes // 4
        cdef uint32_t unequal = 0
        for i in range(size):
            unequal += (<const uint32_t*>a)[i] != (<const uint32_t*>b)[i]
        return <double>unequal / size


@cython.final
cdef class Cosine(Metric):
    """1 - cosine for unit rows of float32, as half the squared distance: exactly 0 for a copy."""

    cdef double distance(self, const uint8_t* a, const uint8_t* b, size_t nbytes) noexcept nogil:
        return _squared_distance(<float*>a, <float*>b, nbytes // 4) / 2


@cython.final
cdef class Euclidean(Metric):
    """The length of the difference of rows of float64."""

    cdef double distance(self, const uint8_t* a, const uint8_t* b, size_t nbytes) noexcept nogil:
        return sqrt(_squared_distance(<double*>a, <double*>b, nbytes // 8))


cdef double _squared_distance(cython.floating* a, cython.floating* b, size_t size) noexcept nogil:
    # Eight sums in a fixed order: they vectorise, and round alike on every processor.
    cdef double[8] sums = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef double gap, total = 0
    cdef size_t i, lane, whole = size - size % 8
    for i in range(0, whole, 8):
        for lane in range(8):
            gap = <double>a[i + lane] - b[i + lane]
            sums[lane] += gap * gap
    for i in range(whole, size):
        gap = <double>a[i] - b[i]
        total += gap * gap
    for lane in range(8):
        total += sums[lane]
    return total
