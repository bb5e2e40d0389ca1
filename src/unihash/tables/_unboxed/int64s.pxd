from libc.stdint cimport int64_t

from unihash._inputs.column cimport Column


cdef int64_t storable(object number, str name) except? -1
cpdef object storable_array(object numbers, str name)
cdef tuple int64s_of(Column column, str name, bint to_store, bint skips_nulls)
