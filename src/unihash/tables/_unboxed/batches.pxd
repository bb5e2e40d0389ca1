from unihash.tables._unboxed.core cimport UnboxedCore


cdef class UnboxedBatches(UnboxedCore):
    pass
