from libc.stdint cimport uint64_t

from unihash._base.buffer cimport Buffer
from unihash._text.shingle_hasher cimport Sink


cdef struct WeightedHash:
    uint64_t hash
    double weight


cdef class TallySink(Sink):
    cdef Buffer entries, scattered, bucket_starts  # of the current item
    cdef size_t entry_count, merge_at
    cdef Buffer starts, keys, totals  # the result
    cdef size_t rows, kept
    cdef bint keeps_totals

    cdef int merge(self) except -1 nogil
    # Appends an item's distinct entries, which come in order of hash, to `keys` and `totals`.
    cdef int keep(self, const WeightedHash* entries, size_t count) except -1 nogil
    cdef tuple into_arrays(self, object key_dtype)
