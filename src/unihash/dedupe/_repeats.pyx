"""Finds the keys that come more than once, without sorting the many that do not."""

import numpy as np

from libc.stdint cimport uint8_t, uint64_t

from unihash.families._arith cimport mix, mulhi

# One lone key in this many shares its counter by chance, and is sorted for nothing.
cdef uint64_t COUNTERS_A_KEY = 16


def repeated(keys):
    """The positions of those keys, by key and then ascending; and where each one's run ends."""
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
