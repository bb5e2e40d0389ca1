"""KeyBatch: the keys of one call. The passes see no more of a key kind than this."""

from libc.stdint cimport int64_t, uint16_t
from libc.stdlib cimport abort

from unihash.tables._unboxed.slot_array cimport SlotArray
from unihash.tables._unboxed.values cimport Update


cdef class KeyBatch:
    """Cython has no abstract methods. These never run, as only subclasses are made."""

    cdef KeyBatch chosen(self, object mask):
        abort()

    cdef Py_ssize_t read(
        self, SlotArray array, size_t start, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        abort()

    cdef int store(
        self, SlotArray array, size_t start, size_t count, Update update
    ) except -1 nogil:
        abort()

    cdef Py_ssize_t factorize(
        self, SlotArray array, size_t start, size_t count, size_t room, int64_t* codes
    ) except -1 nogil:
        abort()

    cdef int remove(self, SlotArray array, size_t start, size_t count) except -1 nogil:
        abort()
