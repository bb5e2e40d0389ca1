cimport cython

from unihash.tables._dict.scheme cimport Scheme


cdef enum:
    SCAN_CAPACITY = 32
    SCAN_ENTRIES = 48  # with the holes


@cython.final
@cython.no_gc
cdef class ScanScheme(Scheme):
    cdef size_t end  # no entry lies from here on
