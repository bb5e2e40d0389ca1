"""Raw memory: a buffer that grows without the GIL, and arrays that start on a cache line."""

import numpy as np

from unihash._base.limits import check_memory

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo

from unihash._base.address cimport address_of
from unihash._base.machine cimport release, resize

cdef size_t LEAST = 256, LARGE = 1 << 28
cdef object DTYPE = np.dtype, ZEROS = np.zeros, NDARRAY = np.ndarray, BYTE = np.dtype(np.uint8)

CACHE_LINE = 64


@cython.final
cdef class Buffer:
    def __dealloc__(self):
        release(self.data)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.nbytes, False, flags)

    cdef void* reserve(self, size_t nbytes) except NULL nogil:
        if nbytes < self.nbytes:
            return self.data
        return self.reallocate(max(nbytes, self.nbytes + self.nbytes // 2) + LEAST)

    cdef void* reallocate(self, size_t nbytes) except NULL nogil:
        if nbytes > LARGE:
            with gil:
                check_memory("this input", nbytes)
        cdef void* data = resize(self.data, nbytes)
        if data == NULL:
            with gil:
                raise MemoryError(f"cannot allocate {nbytes:,} bytes")
        self.data, self.nbytes = data, nbytes
        return data

    cdef object into_array(self, object dtype, size_t count):
        self.reallocate(count * np.dtype(dtype).itemsize)
        return np.frombuffer(self, dtype)


def aligned_zeros(shape, dtype):
    """A new array that starts on a cache line."""
    nbytes = DTYPE(dtype).itemsize
    for length in shape:
        nbytes *= length
    block = ZEROS(nbytes + CACHE_LINE, BYTE)
    return NDARRAY(shape, dtype, block, -<size_t>address_of(block) % <size_t>CACHE_LINE)
