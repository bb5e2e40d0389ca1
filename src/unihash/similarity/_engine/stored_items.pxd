cimport cython

from unihash.similarity._engine.rows cimport Rows


@cython.final
cdef class StoredItems:
    cdef readonly object ids
    cdef readonly Rows rows
    cdef readonly Py_ssize_t used, size  # the slots handed out, and those not removed since
    cdef object table  # from id to slot, or None

    cdef bint append(self, object id, Rows row) except -1
    cdef object slot_table(self)
