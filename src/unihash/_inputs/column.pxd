cimport cython
from libc.stdint cimport uint8_t, uint64_t

from unihash._inputs.strings cimport Strings


@cython.final
@cython.no_gc_clear
cdef class Column:
    cdef size_t length
    cdef public size_t first_row  # in the user's batch, for errors
    cdef list objects  # or None, where the keys are read in place
    cdef readonly object number_type  # the dtype, if they came in an array of numbers
    cdef readonly object times  # its Times; its objects, if they are dates or hold times; or None
    cdef object owner  # of what the pointers point to

    cdef bint holds_ints, is_signed
    cdef const uint64_t* words

    cdef readonly Strings strings  # or None
    cdef size_t first_string  # a part starts further on in them

    cdef const uint8_t* is_null  # NULL if no row is, and for objects
    cdef readonly object nulls

    cdef object cell(self, size_t row)
    cdef Column part(self, size_t start, size_t stop)


@cython.final
cdef class Stretches:
    cdef object source  # a list or a Column
    cdef object times  # as in a Column
    cdef str name
    cdef bint keeps_nulls
    cdef size_t length, position

    cdef Column take_column(self, size_t count)
    cdef list take(self, size_t count)


cpdef Column read_column(object container, str name=*, bint keeps_nulls=*)
