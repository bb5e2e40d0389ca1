# optimize: 2
"""Counts ints of a narrow range in a plain array, so that a table need hash each only once."""

import numpy as np

from libc.stdint cimport INT64_MAX, INT64_MIN, UINT32_MAX, int64_t, uint32_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals


cdef enum:
    SAMPLES = 256
    LEAST_KEYS = 16 * SAMPLES
    STRETCH = 1 << 22  # keys between checks for Ctrl-C


cdef struct Window:
    uint64_t low, width
    uint32_t* counts
    int64_t* outside  # the keys that lie outside it
    size_t room, used


cdef tuple count_if_dense(const int64_t* keys, size_t count):
    """Keys and how often each occurs, where rare ones may repeat. None if that would save little.

    A sample chooses the range, so that keys which are spread widely cost next to nothing.
    """
    cdef Window window
    cdef size_t start = 0, size
    cdef bint fits = LEAST_KEYS <= count <= UINT32_MAX and choose_range(&window, keys, count)
    if not fits:
        return None
    counts, outside = np.zeros(window.width, np.uint32), np.empty(count // 16, np.int64)
    window.counts, window.outside = <uint32_t*>address_of(counts), <int64_t*>address_of(outside)
    window.room, window.used = len(outside), 0
    while start < count:
        size = min(count - start, <size_t>STRETCH)
        with nogil:
            fits = count_stretch(&window, keys + start, size)
        if not fits:
            return None
        start += size
        PyErr_CheckSignals()
    seen = np.flatnonzero(counts)
    return (
        np.concatenate([seen + np.int64(<int64_t>window.low), outside[:window.used]]),
        np.concatenate([counts[seen], np.ones(window.used, np.int64)]),
    )


cdef bint choose_range(Window* window, const int64_t* keys, size_t count) noexcept:
    """That of the sample, with a margin for the keys that it has missed."""
    cdef int64_t key, least = INT64_MAX, most = INT64_MIN
    cdef size_t i
    for i in range(SAMPLES):
        key = keys[i * (count - 1) // (SAMPLES - 1)]
        least, most = min(least, key), max(most, key)
    cdef uint64_t span = <uint64_t>most - <uint64_t>least, margin = span // 16 + 16
    window.low, window.width = <uint64_t>least - margin, span + 2 * margin  # modulo 2**64
    return span <= count // 3


cdef inline bint count_stretch(Window* shared, const int64_t* keys, size_t count) noexcept nogil:
    """False if too many keys lie outside the window."""
    cdef Window window = shared[0]
    cdef uint64_t offset
    cdef size_t i
    for i in range(count):
        offset = <uint64_t>keys[i] - window.low
        if offset < window.width:
            window.counts[offset] += 1
        elif window.used < window.room:
            window.outside[window.used] = keys[i]
            window.used += 1
        else:
            return False
    shared.used = window.used
    return True
