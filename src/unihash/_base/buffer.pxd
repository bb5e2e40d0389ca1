cimport cython


@cython.final
cdef class Buffer:
    cdef void* data
    cdef size_t nbytes

    # Makes room for `nbytes`, keeping the contents, and returns `data`.
    cdef void* reserve(self, size_t nbytes) except NULL nogil
    cdef void* reallocate(self, size_t nbytes) except NULL nogil
    # The first `count` values as an array, without a copy. The buffer must not be used again.
    cdef object into_array(self, object dtype, size_t count)
