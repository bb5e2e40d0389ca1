"""From Python ints and collections of them to int64."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t


cdef int64_t storable(object number, str name) except? -1
cdef bint sought(object key, int64_t* out) except -1
cpdef object storable_array(object numbers, str name)
cdef tuple sought_array(object keys)


cdef inline void* data_of(object array) except? NULL:
    """The memory of a contiguous array that you hold. A memoryview costs five times as much."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data
