"""The limit on the probes of a lookup, and a histogram of probe counts."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from unihash._base.buffer cimport Buffer


cdef enum:
    # The most slots or chain nodes that a scheme reads for one key. It bounds what a bad family can
    # cost: a scheme refuses a key that would lie deeper, and the table then rehashes.
    MAX_PROBES = 4096


cdef inline int count_lookup(Buffer histogram, size_t* length, size_t probes) except -1 nogil:
    """Adds 1 at index `probes` of `length` counts, which are extended with zeros as needed."""
    cdef uint64_t* counts
    if probes >= length[0]:
        counts = <uint64_t*>histogram.reserve((probes + 1) * sizeof(uint64_t))
        memset(counts + length[0], 0, (probes + 1 - length[0]) * sizeof(uint64_t))
        length[0] = probes + 1
    (<uint64_t*>histogram.data)[probes] += 1
    return 0
