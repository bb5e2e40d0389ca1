cimport cython


@cython.final
cdef class ReaderWriterLock:
    cdef unsigned long writer  # its thread, or 0
    cdef list readers, queue  # of threads
    cdef size_t forks  # that led to the process which these threads are in

    cdef int await_writer(self) except -1
    cdef int acquire_read(self) except -1
    cdef int release_read(self) except -1
    cdef int acquire_write(self, bint is_batch) except -1
    cdef int leave_parent(self) except -1
    cdef int wait(self, bint to_write, bint in_turn) except -1
