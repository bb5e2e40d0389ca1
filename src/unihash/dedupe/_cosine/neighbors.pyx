"""The approximate cosine search: sort by weighted min-hashes, and look at who lands nearby.

Each of a text's 128 sketch bytes comes from one of its grams, drawn about in proportion to weight.
Two texts agree in a byte about as often as their weighted Jaccard, o / (Wx + Wy - o). Sorted by a
few bytes, a text lies beside those that agree in the most of them. Unlike bands of a fixed width,
that costs the same in a crowd as in a void, so the time grows with the texts and the pairs alone.
"""

import numpy as np

from unihash._base.buffer import aligned_zeros

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from unihash._base.arithmetic cimport mix
from unihash._base.machine cimport prefetch
from unihash._base.seeds cimport SeedStream


cpdef enum:
    SIZE = 128


cdef enum:
    LINE = 64
    AHEAD = 8
    PAIRS_A_CALL = 1 << 18

# A walk ends after this many neighbours in a row that do not look like matches.
cdef Py_ssize_t PATIENCE = 12
# Standard deviations by which a sketch may fall short, and its pair still be scored.
cdef double LENIENCY = 2.5


cdef inline int _agreements(const uint8_t* ours, const uint8_t* theirs) noexcept nogil:
    cdef uint8_t count = 0  # a byte, so that the compiler counts 16 at a time
    cdef int k
    for k in range(SIZE):
        count += ours[k] == theirs[k]
    return count


cdef inline double _least_agreements(double jaccard) noexcept nogil:
    return SIZE * jaccard - LENIENCY * sqrt(SIZE * jaccard * max(1 - jaccard, 0.0))


@cython.final
cdef class Sketches:
    """The sketches of `vectors`, which are blank until `draw` has reached them."""

    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] grams
    cdef const uint64_t[::1] hashes
    cdef const double[::1] weights, totals
    cdef uint8_t[:, ::1] rows
    cdef uint32_t[SIZE] multipliers
    cdef uint64_t position_mask

    def __cinit__(self, vectors):
        self.starts, self.grams, self.hashes = vectors.starts, vectors.grams, vectors.hashes
        self.weights, self.totals = vectors.weights, vectors.totals
        count = len(vectors.totals)
        self.rows = aligned_zeros((count, SIZE), np.uint8)
        self.multipliers = (SeedStream(0, "weighted min-hash").words(SIZE) >> 32 | 1).tolist()
        self.position_mask = (1 << count.bit_length()) - 1

    def draw(self, Py_ssize_t start, Py_ssize_t stop):
        """Sketches those texts: the gram with the least random number over weight wins a byte."""
        cdef uint32_t[SIZE] multipliers = self.multipliers
        cdef float[SIZE] least
        cdef float inverse, rank
        cdef uint32_t word
        cdef int64_t text, at, k
        with nogil:
            for text in range(start, stop):
                for k in range(SIZE):
                    least[k] = INFINITY
                for at in range(self.starts[text], self.starts[text + 1]):
                    word = <uint32_t>self.hashes[self.grams[at]] | <uint32_t>1
                    inverse = <float>(1 / self.weights[self.grams[at]])
                    for k in range(SIZE):
                        rank = <float><int32_t>(word * multipliers[k] >> 1) * inverse
                        least[k] = rank if rank < least[k] else least[k]
                for k in range(SIZE):
                    memcpy(&word, &least[k], sizeof(word))
                    self.rows[text, k] = <uint8_t>mix(word)

    def order(self, const int64_t[::1] columns not None, Py_ssize_t start, Py_ssize_t stop):
        """Sorted keys of those texts: the bytes in eight `columns`, the lowest bits a position."""
        keys = np.empty(stop - start, np.uint64)
        cdef uint64_t[::1] out = keys
        cdef uint64_t key
        cdef Py_ssize_t text, k
        with nogil:
            for text in range(start, stop):
                key = 0
                for k in range(8):
                    key = key << 8 | self.rows[text, columns[k]]
                out[text - start] = key & ~self.position_mask | text
        keys.sort()
        return keys

    def walk(
        self, const uint64_t[::1] walkers not None, const int64_t[::1] places not None,
        const uint64_t[::1] keys not None, Py_ssize_t step, double threshold,
    ):
        """Walks each of `walkers` along `keys` from its place, for a moment.

        Returns how many have walked, and the candidates as `lower << 32 | higher` positions.
        """
        candidates = np.empty(PAIRS_A_CALL + keys.shape[0], np.int64)
        cdef int64_t[::1] out = candidates
        cdef Py_ssize_t i = 0, found = 0
        with nogil:
            while i < walkers.shape[0] and found <= PAIRS_A_CALL:
                if i + AHEAD < walkers.shape[0]:
                    self.prefetch_text(walkers[i + AHEAD])
                if 0 <= places[i] + PATIENCE * step + AHEAD < keys.shape[0]:
                    self.prefetch_text(keys[places[i] + PATIENCE * step + AHEAD])
                found += self.walk_one(
                    walkers[i] & self.position_mask, &keys[0], keys.shape[0], places[i], step,
                    threshold, &out[found],
                )
                i += 1
        return i, candidates[:found]

    cdef inline void prefetch_text(self, uint64_t key) noexcept nogil:
        prefetch(&self.rows[key & self.position_mask, 0])
        prefetch(&self.rows[key & self.position_mask, LINE])
        prefetch(&self.totals[key & self.position_mask])

    cdef inline Py_ssize_t walk_one(
        self, int64_t text, const uint64_t* keys, Py_ssize_t count, Py_ssize_t place,
        Py_ssize_t step, double threshold, int64_t* out,
    ) noexcept nogil:
        # No match has a lower Jaccard than t**2, whatever the two weights.
        cdef int agreements, hopeless = <int>_least_agreements(threshold * threshold)
        cdef Py_ssize_t found = 0, misses = 0
        cdef int64_t other
        cdef double overlap, jaccard
        while 0 <= place < count and misses < PATIENCE:
            other = keys[place] & self.position_mask
            place += step
            misses += 1
            agreements = _agreements(&self.rows[text, 0], &self.rows[other, 0])
            if agreements < hopeless:
                continue
            overlap = threshold * sqrt(self.totals[text] * self.totals[other])
            jaccard = overlap / (self.totals[text] + self.totals[other] - overlap)
            if agreements >= _least_agreements(jaccard):
                out[found] = min(text, other) << 32 | max(text, other)
                found += 1
                if agreements >= SIZE * jaccard:
                    misses = 0
        return found
