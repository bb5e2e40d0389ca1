"""The distance between two points, by which every candidate is checked."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.machine cimport popcount, read64


cdef enum:
    LANES = 4


cdef class Metric:
    """Points match if their distance is at most `limit`."""

    def __cinit__(self, double limit, *_):
        self.limit = limit

    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil:
        return INFINITY

    cdef double squared_gap(self, double distance) noexcept nogil:
        return distance * distance


@cython.final
cdef class Hamming(Metric):
    """The bits in which rows of uint64 differ."""

    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil:
        cdef size_t i
        cdef int bits = 0
        for i in range(0, nbytes, 8):
            bits += popcount(read64(a + i) ^ read64(b + i))
        return bits


@cython.final
cdef class Disagreement(Metric):
    """The share of the places in which rows of uint32 differ."""

    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil:
        cdef size_t i, size = nbytes // 4
        cdef uint32_t unequal = 0
        for i in range(size):
            unequal += (<const uint32_t*>a)[i] != (<const uint32_t*>b)[i]
        return <double>unequal / size


@cython.final
cdef class NegatedJaccard(Metric):
    """Unlike 1 - Jaccard, it is not rounded. A row is the start and stop of a set in `hashes`."""

    cdef const uint64_t[::1] hashes  # which ascend within a set

    def __cinit__(self, limit, const uint64_t[::1] hashes not None):
        self.hashes = hashes

    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil:
        cdef int64_t i = read64(a), i_stop = read64(a + 8), j = read64(b), j_stop = read64(b + 8)
        cdef int64_t shared = 0, sizes = i_stop - i + j_stop - j
        cdef uint64_t ours, theirs
        while i < i_stop and j < j_stop:
            ours, theirs = self.hashes[i], self.hashes[j]
            shared += ours == theirs
            i += ours <= theirs
            j += theirs <= ours
        return -<double>shared / max(sizes - shared, 1)


@cython.final
cdef class Cosine(Metric):
    """1 - cosine for unit rows of float32, as half the squared distance: exactly 0 for a copy."""

    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil:
        return _squared_distance(<float*>a, <float*>b, nbytes // 4, 2 * bound) / 2

    cdef double squared_gap(self, double distance) noexcept nogil:
        return 2 * distance


@cython.final
cdef class Euclidean(Metric):
    """The length of the difference of rows of float64."""

    cdef double distance(
        self, const uint8_t* a, const uint8_t* b, size_t nbytes, double bound
    ) noexcept nogil:
        return sqrt(_squared_distance(<double*>a, <double*>b, nbytes // 8, bound * bound))


cdef double _squared_distance(
    cython.floating* a, cython.floating* b, size_t size, double enough
) noexcept nogil:
    """It stops once past `enough`, as most candidates are after a few cache lines."""
    # Sums in a fixed order: they vectorise, and round alike on every processor.
    cdef double[LANES] sums
    cdef double gap, total = 0
    cdef size_t i, lane, step
    for step in range(size // (2 * LANES)):
        for lane in range(LANES):
            i = 2 * LANES * step + lane
            gap = <double>a[i] - b[i]
            sums[lane] = gap * gap
            gap = <double>a[i + LANES] - b[i + LANES]
            sums[lane] += gap * gap
        total += (sums[0] + sums[2]) + (sums[1] + sums[3])
        if total > enough * (1 + 1e-9):  # clear of the caller's rounding
            return total
    for i in range(size - size % (2 * LANES), size):
        gap = <double>a[i] - b[i]
        total += gap * gap
    return total
