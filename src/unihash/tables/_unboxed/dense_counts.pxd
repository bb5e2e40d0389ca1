from libc.stdint cimport int64_t


cdef tuple count_if_dense(const int64_t* keys, size_t count)
