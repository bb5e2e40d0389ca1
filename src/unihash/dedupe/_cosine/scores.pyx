# optimize: 2
"""The exact cosine of candidate pairs."""

import numpy as np

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from unihash._base.machine cimport prefetch

cdef Py_ssize_t AHEAD = 4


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
