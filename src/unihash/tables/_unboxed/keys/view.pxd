cimport cython

from unihash._hashing.function cimport HashFunction


cpdef enum Form:
    AS_INT  # of up to 8 bytes
    AS_TEXT
    AS_BYTES
    AS_ADDRESS  # for IPTuple alone: the number of octets, and then 16 bytes
    AS_OBJECT


@cython.final
cdef class KeyView:
    cdef readonly Form form
    cdef bint is_signed
    cdef bytes sample
    cdef object decode

    cdef HashFunction of_records(self, HashFunction function)
