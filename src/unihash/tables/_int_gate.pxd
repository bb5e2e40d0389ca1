cimport cython


@cython.final
cdef class Gate:
    cdef unsigned long writer  # its thread, or 0
    cdef list readers, queue  # of threads

    cdef int await_writer(self) except -1
    cdef int enter_to_read(self) except -1
    cdef int leave_reading(self) except -1
    cdef int enter_to_write(self, bint is_batch) except -1
    cdef int wait(self, bint to_write, bint in_turn) except -1
