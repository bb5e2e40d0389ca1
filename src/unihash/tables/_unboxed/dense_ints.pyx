"""Batches of many ints from a narrow range, in which a table need hash each int only once.

A sample tells whether a batch is one, so keys that are spread widely cost next to nothing.
"""

import numpy as np

from libc.stdint cimport INT64_MAX, INT64_MIN, UINT32_MAX, int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals


cdef enum:
    SAMPLES = 256
    REPEATS = 3  # keys for each int of the range, from which a batch is dense
    STRETCH = 1 << 22  # keys between checks for Ctrl-C


ctypedef fused Answer:
    uint8_t
    int64_t


cdef struct Window:
    uint64_t low, width
    uint32_t* counts
    int64_t* outside  # the keys that lie outside it
    size_t room, used


cdef tuple count_if_dense(const int64_t* keys, size_t count):
    """Keys and their counts, in which an outlier may repeat. None if the keys are not dense."""
    cdef Window window
    cdef size_t start = 0, size
    cdef bint fits = count <= UINT32_MAX and choose_range(&window, keys, count)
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


cdef object range_if_dense(object keys):
    """An array of all ints from the least key to the greatest. None if the keys are not dense."""
    cdef Window window
    cdef size_t count = len(keys)
    if not choose_range(&window, <const int64_t*>address_of(keys), count):
        return None
    low, high = int(keys.min()), int(keys.max())
    return np.arange(high - low + 1) + low if high - low <= count // REPEATS else None


cdef int expand(object answers, int64_t low, const int64_t* keys, object out) except -1:
    """Fills `out` with the answer for each key, from those for the ints from `low` on."""
    cdef size_t count = len(out), last = len(answers) - 1
    cdef void* source = address_of(answers)
    cdef void* target = address_of(out)
    cdef bint is_wide = out.itemsize == 8
    with nogil:
        if is_wide:
            gather(<const int64_t*>source, last, low, keys, count, <int64_t*>target)
        else:
            gather(<const uint8_t*>source, last, low, keys, count, <uint8_t*>target)
    return 0


cdef inline void gather(
    const Answer* answers, size_t last, uint64_t low, const int64_t* keys, size_t count, Answer* out
) noexcept nogil:
    cdef size_t i
    for i in range(count):
        # Another thread may have changed the keys since their range was found.
        out[i] = answers[min(<uint64_t>keys[i] - low, last)]


cdef bint choose_range(Window* window, const int64_t* keys, size_t count) noexcept:
    """That of the sample, with a margin for the keys that it has missed."""
    cdef int64_t key, least = INT64_MAX, most = INT64_MIN
    cdef size_t i
    if count < LEAST_KEYS:
        return False
    for i in range(SAMPLES):
        key = keys[i * (count - 1) // (SAMPLES - 1)]
        least, most = min(least, key), max(most, key)
    cdef uint64_t span = <uint64_t>most - <uint64_t>least, margin = span // 16 + 16
    window.low, window.width = <uint64_t>least - margin, span + 2 * margin  # modulo 2**64
    return span <= count // REPEATS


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
