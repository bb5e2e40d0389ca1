"""The exact cosine search: postings of rare grams, and a bound on what the common ones can add.

Write W for a text's total weight, and o for the weight that x and y share. A cosine of t or more
means o >= t sqrt(Wx Wy), and as Wx >= o, it means o >= t**2 Wy. So y may leave its commonest grams
out of the postings, while they weigh less than that: any match shares one of the others, y's
prefix. The long postings are the ones left out. A probe adds up the prefixes that it meets, and
finishes the sum only where all the rest of y would be enough.
"""

import numpy as np

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint32_t

from unihash._base.machine cimport prefetch

# Of the weight that could be left out. Nearer to 1, too few candidates fail the bound.
cdef double LEFT_OUT = 0.8
cdef double ROUNDING = 1e-9
cdef Py_ssize_t PAIRS_A_CALL = 1 << 16, POSTINGS_A_CALL = 1 << 24
cdef Py_ssize_t AHEAD = 4


cdef struct Accumulator:
    double overlap  # with the probe so far; 0 between probes
    double rest  # the weight left out
    double reach  # t sqrt(W)


@cython.final
cdef class Scorer:
    """Cosines of `Vectors`. One text is spread out over all grams, and others are read off it."""

    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] grams
    cdef const double[::1] weights, totals
    cdef double[::1] held  # the weight of each gram of the text in hand, and 0 for the others
    cdef Py_ssize_t in_hand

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


@cython.final
cdef class PrefixIndex:
    """The prefixes of `texts`, which are ascending positions in `vectors`."""

    cdef Scorer scorer
    cdef double threshold
    cdef const int64_t[::1] texts
    cdef int64_t[::1] cuts  # where each prefix ends
    cdef int64_t[::1] heads  # the postings of gram g are postings[heads[g]:heads[g + 1]]
    cdef uint32_t[::1] postings, met
    cdef double[:, ::1] entries

    def __cinit__(self, vectors, const int64_t[::1] texts not None, double threshold):
        self.scorer, self.texts, self.threshold = Scorer(vectors), texts, threshold
        self.cuts = np.empty(len(texts), np.int64)
        self.met = np.empty(len(texts) + 1, np.uint32)
        self.entries = np.zeros((len(texts) + 1, sizeof(Accumulator) // sizeof(double)))
        self.heads = np.zeros(len(vectors.weights) + 1, np.int64)
        self.cut_prefixes()
        self.heads = np.cumsum(self.heads)
        self.postings = np.empty(self.heads[len(vectors.weights)], np.uint32)
        self.fill_postings()

    cdef void cut_prefixes(self) noexcept:
        cdef Scorer scorer = self.scorer
        cdef Accumulator* entries = <Accumulator*>&self.entries[0, 0]
        cdef int64_t slot, text, cut, at
        cdef double most
        for slot in range(self.texts.shape[0]):
            text = self.texts[slot]
            most = LEFT_OUT * self.threshold * self.threshold * scorer.totals[text]
            cut = scorer.starts[text + 1]
            while entries[slot].rest + scorer.weights[scorer.grams[cut - 1]] < most:
                cut -= 1
                entries[slot].rest += scorer.weights[scorer.grams[cut]]
            self.cuts[slot] = cut
            entries[slot].reach = self.threshold * sqrt(scorer.totals[text])
            for at in range(scorer.starts[text], cut):
                self.heads[scorer.grams[at]] += 1

    cdef void fill_postings(self) noexcept:
        """Fills each list from its end, which leaves it ascending and `heads` at its start."""
        cdef int64_t slot, at, gram
        for slot in reversed(range(self.texts.shape[0])):
            for at in range(self.scorer.starts[self.texts[slot]], self.cuts[slot]):
                gram = self.scorer.grams[at]
                self.heads[gram] -= 1
                self.postings[self.heads[gram]] = slot

    def probe(self, Py_ssize_t start, Py_ssize_t stop, bint earlier_only):
        """Matches texts from `start` on, for a moment: (where to go on, indexed, probe, cosine).

        `earlier_only` is for an index of all the texts, where it gives each pair once.
        """
        cdef Py_ssize_t slots = self.texts.shape[0], found = 0, work = 0, met, i
        pairs = np.empty((2, PAIRS_A_CALL + slots), np.int64)
        scores = np.empty(PAIRS_A_CALL + slots)
        cdef int64_t[:, ::1] pair_out = pairs
        cdef double[::1] score_out = scores
        cdef Accumulator* entries = <Accumulator*>&self.entries[0, 0]
        cdef uint32_t slot
        cdef double length, overlap, cosine
        with nogil:
            while start < stop and found <= PAIRS_A_CALL and work < POSTINGS_A_CALL:
                met = self.add_up(start, start if earlier_only else slots, &work)
                length = sqrt(self.scorer.totals[start]) * (1 - ROUNDING)
                self.scorer.hold(start)
                for i in range(met):
                    slot = self.met[i]
                    overlap, entries[slot].overlap = entries[slot].overlap, 0
                    if overlap + entries[slot].rest < entries[slot].reach * length:
                        continue
                    cosine = self.scorer.cosine(self.texts[slot], self.cuts[slot], overlap)
                    if cosine >= self.threshold:
                        pair_out[0, found], pair_out[1, found] = self.texts[slot], start
                        score_out[found] = cosine
                        found += 1
                start += 1
        return start, *pairs[:, :found].copy(), scores[:found].copy()

    cdef Py_ssize_t add_up(self, Py_ssize_t text, uint32_t slots, Py_ssize_t* work) noexcept nogil:
        """Adds to the overlap of the first `slots` entries, and lists in `met` those it reached."""
        cdef Accumulator* entries = <Accumulator*>&self.entries[0, 0]
        cdef uint32_t* met = &self.met[0]
        cdef const uint32_t* postings = &self.postings[0]
        cdef Py_ssize_t count = 0
        cdef int64_t at, place, gram
        cdef uint32_t slot
        cdef double weight
        for at in range(self.scorer.starts[text], self.scorer.starts[text + 1]):
            gram = self.scorer.grams[at]
            weight = self.scorer.weights[gram]
            work[0] += 1 + self.heads[gram + 1] - self.heads[gram]
            for place in range(self.heads[gram], self.heads[gram + 1]):
                slot = postings[place]
                if slot >= slots:
                    break
                met[count] = slot
                count += entries[slot].overlap <= 0
                entries[slot].overlap += weight
        return count
