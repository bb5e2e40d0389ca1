"""The exact similarity of candidate pairs."""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t

from unihash._machine cimport prefetch

cdef Py_ssize_t AHEAD = 4, WORDS_BETWEEN_SIGNALS = 1 << 25


@cython.final
cdef class Scorer:
    """Cosines of `Vectors`. One text is spread out over all grams, and others are read off it."""

    def __cinit__(self, vectors):
        self.starts, self.grams = vectors.starts, vectors.grams
        self.weights, self.totals = vectors.weights, vectors.totals
        self.held = np.zeros(len(vectors.weights))
        self.in_hand = -1

    cdef void hold(self, Py_ssize_t text) noexcept nogil:
        cdef int64_t at
        if text == self.in_hand:
            return
        if self.in_hand >= 0:
            for at in range(self.starts[self.in_hand], self.starts[self.in_hand + 1]):
                self.held[self.grams[at]] = 0
        for at in range(self.starts[text], self.starts[text + 1]):
            self.held[self.grams[at]] = self.weights[self.grams[at]]
        self.in_hand = text

    cdef double cosine(self, Py_ssize_t other, int64_t start, double overlap) noexcept nogil:
        """With the text in hand, given their `overlap` on the grams of `other` before `start`."""
        cdef int64_t at
        for at in range(start, self.starts[other + 1]):
            overlap += self.held[self.grams[at]]
        return overlap / sqrt(self.totals[self.in_hand] * self.totals[other])

    def cosines(self, const int64_t[::1] first not None, const int64_t[::1] second not None):
        """The cosine of each pair of texts."""
        scores = np.empty(first.shape[0])
        cdef double[::1] out = scores
        cdef Py_ssize_t i
        with nogil:
            for i in range(first.shape[0]):
                if i + AHEAD < first.shape[0]:
                    prefetch(&self.grams[self.starts[first[i + AHEAD]]])
                    prefetch(&self.grams[self.starts[second[i + AHEAD]]])
                self.hold(first[i])
                out[i] = self.cosine(second[i], self.starts[second[i]], 0)
        return scores


def jaccards(
    const int64_t[::1] starts not None, const uint64_t[::1] words not None,
    const int64_t[::1] first not None, const int64_t[::1] second not None,
):
    """The Jaccard of each pair of sets. Set i is `words[starts[i]:starts[i + 1]]`, ascending."""
    scores = np.empty(first.shape[0])
    cdef double[::1] out = scores
    cdef int64_t i, a, b, a_stop, b_stop, shared, sizes, work = 0
    cdef uint64_t ours, theirs
    with nogil:
        for i in range(first.shape[0]):
            a, a_stop = starts[first[i]], starts[first[i] + 1]
            b, b_stop = starts[second[i]], starts[second[i] + 1]
            shared, sizes = 0, a_stop - a + b_stop - b
            while a < a_stop and b < b_stop:
                ours, theirs = words[a], words[b]
                shared += ours == theirs
                a += ours <= theirs
                b += theirs <= ours
            out[i] = <double>shared / (sizes - shared) if shared else 0
            work += sizes
            if work > WORDS_BETWEEN_SIGNALS:
                work = 0
                with gil:
                    PyErr_CheckSignals()
    return scores
