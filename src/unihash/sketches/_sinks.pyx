"""The sinks that make signatures and fingerprints, each into the rows of an array."""

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport fabs
from libc.stdint cimport UINT32_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport mix
from unihash._base.buffer cimport Buffer
from unihash._base.cpu cimport instruction_set
from unihash._text.shingle_hasher cimport Sink


cdef extern from "unihash/sketches/_kernels.h" nogil:
    enum:
        UH_LANES
        MAX_COUNTED "UH_MAX_COUNTED"

    ctypedef struct SketchKernels "uh_kernels":
        void (*lower_minima)(
            const uint64_t*, size_t, const uint32_t*, uint32_t*, size_t
        ) noexcept nogil
        void (*count_bits)(const uint64_t*, size_t, uint8_t*) noexcept nogil
        void (*add_weights)(const uint64_t*, const double*, size_t, double*) noexcept nogil

    SketchKernels pick_kernels "uh_pick_kernels"(int instruction_set)


cpdef enum:
    MAX_WORDS = 8  # of a fingerprint

LANES = UH_LANES

cdef double MAX_EXACT = 2.0**53


@cython.final
cdef class MinHashSink(Sink):
    """`multipliers` are odd uint32, one for each of `size` values, and padded to whole LANES."""

    cdef SketchKernels kernels
    cdef tuple arrays  # which the pointers lead into
    cdef const uint32_t* multipliers
    cdef uint32_t* signature  # the next row
    cdef size_t size, padded_size
    cdef Buffer minima
    cdef bint has_features

    def __cinit__(self, bytes multipliers not None, signatures, size_t size):
        self.kernels = pick_kernels(instruction_set)
        self.arrays = multipliers, signatures
        self.multipliers = <const uint32_t*><const char*>multipliers
        self.signature = <uint32_t*>address_of(signatures)
        self.size, self.padded_size = size, len(multipliers) // 4
        self.minima = Buffer()
        memset(self.minima.reserve(4 * self.padded_size), 0xFF, 4 * self.padded_size)

    cdef int add(self, const uint64_t* hashes, const double* weights, size_t count) except -1 nogil:
        self.kernels.lower_minima(
            hashes, count, self.multipliers, <uint32_t*>self.minima.data, self.padded_size
        )
        self.has_features = True
        return 0

    cdef int finish(self) except -1 nogil:
        cdef uint32_t* minima = <uint32_t*>self.minima.data
        cdef uint32_t* signature = self.signature
        # Every product is odd. Dropping that bit leaves UINT32_MAX to items with no features.
        cdef int shift = self.has_features
        cdef size_t i
        for i in range(self.size):
            signature[i] = minima[i] >> shift
            minima[i] = UINT32_MAX
        self.has_features = False
        self.signature += self.size
        return 0


cpdef uint64_t feature_word(uint64_t hash, uint64_t word) noexcept nogil:
    """64 of a feature's bits: first its hash, and then the SplitMix64 stream from that seed."""
    return mix(hash + word * 0x9E3779B97F4A7C15ULL) if word else hash


@cython.final
cdef class SimHashSink(Sink):
    """Sums in floating point, and lists in `doubts` the bits whose sign rounding may have changed.

    `fingerprints` has up to MAX_WORDS to a row. `empty` is set where no feature had any weight.
    """

    cdef SketchKernels kernels
    cdef uint64_t[:, ::1] fingerprints
    cdef uint8_t[::1] empty
    cdef readonly list doubts  # of (first_row + row, word, mask)
    cdef Py_ssize_t first_row, row
    cdef double sums[MAX_WORDS][64]
    cdef double magnitude  # the sum of the sizes of the weights
    cdef size_t terms
    cdef bint may_round

    def __cinit__(self, fingerprints, empty, Py_ssize_t first_row):
        self.kernels = pick_kernels(instruction_set)
        self.fingerprints, self.empty = fingerprints, empty
        self.doubts, self.first_row = [], first_row

    cdef int add(self, const uint64_t* hashes, const double* weights, size_t count) except -1 nogil:
        cdef uint64_t later[MAX_COUNTED]
        cdef size_t i, word, step
        while count:
            step = min(count, <size_t>MAX_COUNTED)
            self.vote(hashes, weights, step, self.sums[0])
            for word in range(1, <size_t>self.fingerprints.shape[1]):
                for i in range(step):
                    later[i] = feature_word(hashes[i], word)
                self.vote(later, weights, step, self.sums[word])
            if weights:
                self.weigh(weights, step)
                weights += step
            else:
                self.magnitude += step
            hashes += step
            count -= step
        return 0

    cdef void vote(
        self, const uint64_t* words, const double* weights, int count, double* sums
    ) noexcept nogil:
        cdef uint8_t ones[64]
        cdef int bit
        if weights:
            self.kernels.add_weights(words, weights, count, sums)
        else:
            self.kernels.count_bits(words, count, ones)
            for bit in range(64):
                sums[bit] += 2 * ones[bit] - count

    cdef void weigh(self, const double* weights, size_t count) noexcept nogil:
        cdef double size
        cdef size_t i
        for i in range(count):
            size = fabs(weights[i])
            self.magnitude += size
            self.may_round |= self.magnitude >= MAX_EXACT or size != <int64_t>size
        self.terms += count

    cdef int finish(self) except -1 nogil:
        cdef Py_ssize_t word
        cdef uint64_t bits
        cdef int bit
        for word in range(self.fingerprints.shape[1]):
            bits = 0
            for bit in range(64):
                bits |= <uint64_t>(self.sums[word][bit] > 0) << bit
            self.fingerprints[self.row, word] = bits
            if self.may_round:
                self.note_doubts(word)
            memset(self.sums[word], 0, sizeof(self.sums[word]))
        self.empty[self.row] = self.magnitude == 0
        self.magnitude, self.terms, self.may_round = 0, 0, False
        self.row += 1
        return 0

    cdef int note_doubts(self, Py_ssize_t word) except -1 nogil:
        # Each addition is off by at most half of DBL_EPSILON times the magnitude.
        cdef double error = self.terms * (DBL_EPSILON * self.magnitude + DBL_MIN)
        cdef uint64_t mask = 0
        cdef int bit
        for bit in range(64):
            mask |= <uint64_t>(not fabs(self.sums[word][bit]) > error) << bit
        if mask:
            with gil:
                self.doubts.append((self.first_row + self.row, word, mask))
        return 0
