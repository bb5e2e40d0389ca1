from libc.stdint cimport int64_t, uint8_t

from unihash.tables._int_layout cimport Layout, Pairs


cdef struct Reading:
    const int64_t* keys
    int64_t* values  # or NULL
    uint8_t* found  # or NULL; all 1 at the start
    int64_t default
    size_t first_missing  # the number of keys while there is none


cdef int read_all(Layout layout, Reading* reading, size_t count) except -1
cdef Py_ssize_t store_some(Layout layout, Pairs pairs, size_t count, size_t tolerated) except -1
cdef Py_ssize_t remove_all(Layout layout, const int64_t* keys, size_t count) except -1
cdef bint is_refusal(object error) noexcept
