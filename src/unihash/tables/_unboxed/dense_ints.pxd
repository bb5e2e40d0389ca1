from libc.stdint cimport int64_t


cdef enum:
    LEAST_KEYS = 4096  # in a batch that is worth a sample


cdef tuple count_if_dense(const int64_t* keys, size_t count)
cdef object range_if_dense(object keys)
cdef int expand(object answers, int64_t low, const int64_t* keys, object out) except -1
