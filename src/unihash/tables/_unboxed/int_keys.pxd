"""From Python ints and collections of them to int64."""

from libc.stdint cimport int64_t

from unihash._inputs.column cimport Column


cdef int64_t storable(object number, str name) except? -1
cdef bint query_key(object key, int64_t* out) except -1
cpdef object storable_array(object numbers, str name)
cdef tuple query_keys(Column keys)
