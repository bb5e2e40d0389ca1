from libc.stdint cimport int64_t

from unihash.tables._int_gate cimport Gate
from unihash.tables._int_layout cimport Layout, Pairs


cdef class IntCore:
    cdef Layout layout
    cdef Gate gate
    cdef bint is_mapped
    cdef size_t finger  # the slot at which popitem last found a key

    cdef Layout current(self)
    cdef object look_up(self, object key)
    cdef Layout begin(self, size_t count)
    cdef void commit(self, Layout before) noexcept
    cdef int roll_back(self, Layout before) except -1
    cdef int store(self, Pairs pairs, size_t count) except -1
    cdef object take(self, object key)
