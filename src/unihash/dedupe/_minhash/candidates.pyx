"""Finds the band keys that texts share, and scores the pairs of those texts."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from unihash._base.arithmetic cimport mix, mulhi
from unihash._base.cpython cimport PyErr_CheckSignals

# One lone key in this many shares its counter by chance, and is sorted for nothing.
cdef uint64_t COUNTERS_A_KEY = 16
cdef Py_ssize_t WORDS_BETWEEN_SIGNALS = 1 << 25


def repeated(keys):
    """The positions of the keys that repeat, by key and then ascending; and where each run ends.

    Counters rule out most of the others, which are then not sorted.
    """
    cdef const uint64_t[::1] words = keys
    cdef uint64_t size = COUNTERS_A_KEY * words.shape[0], slot
    cdef uint8_t[::1] counters = np.zeros(size, np.uint8)
    suspects = np.empty(words.shape[0], np.bool_)
    cdef uint8_t[::1] flags = suspects.view(np.uint8)
    cdef Py_ssize_t i
    with nogil:
        for i in range(words.shape[0]):
            slot = mulhi(mix(words[i]), size)
            counters[slot] += counters[slot] < 2
        for i in range(words.shape[0]):
            flags[i] = counters[mulhi(mix(words[i]), size)] == 2

    order = np.flatnonzero(suspects)
    order = order[np.argsort(keys[order], kind="stable")]
    ends = np.append(np.flatnonzero(np.diff(keys[order])) + 1, len(order))
    sizes = np.diff(ends, prepend=0)
    crowds = sizes[sizes > 1]
    return order[np.repeat(sizes > 1, sizes)], np.repeat(np.cumsum(crowds), crowds)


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
