"""A reader-writer lock: many threads read a table, or one changes it, without the GIL.

The GIL guards the lock's own state, so taking a free lock needs no atomic instruction.
"""

import os

from unihash._base.threads import refuse_abandoned

cimport cython
from cpython.pythread cimport PyThread_get_thread_ident
from posix.unistd cimport usleep

from unihash._base.cpython cimport PyErr_CheckSignals


cdef enum:
    PAUSE_MICROSECONDS = 50
    MAX_NESTING = 8


cdef size_t forks = 0
cdef unsigned long forking_thread = 0


def note_fork():
    global forks, forking_thread
    forks, forking_thread = forks + 1, this_thread()


os.register_at_fork(after_in_child=note_fork)


cdef inline unsigned long this_thread() noexcept:
    return <unsigned long>PyThread_get_thread_ident()


@cython.final
cdef class ReaderWriterLock:
    """A writer releases it by setting `writer` to 0.

    Batches go behind the threads that wait, or a loop of them would keep those out for ever. A
    thread that holds it, and runs a family or a signal handler, may read but not write.
    """

    def __cinit__(self):
        self.readers, self.queue, self.forks = [], [], forks

    cdef int await_writer(self) except -1:
        """After this, a thread may read for as long as it runs no Python code."""
        if self.forks != forks:
            self.leave_parent()
        if self.writer and self.writer != this_thread():
            self.wait(False, False)
        return 0

    cdef int acquire_read(self) except -1:
        thread = <object>this_thread()
        if self.forks != forks:
            self.leave_parent()
        if self.writer or self.queue:
            if self.writer != this_thread() and thread not in self.readers:
                self.wait(False, True)
        # Each level holds blocks on the C stack, which would end before Python's limit.
        if len(self.readers) >= MAX_NESTING and self.readers.count(thread) >= MAX_NESTING:
            raise RecursionError("a table's family keeps calling that table")
        self.readers.append(thread)
        return 0

    cdef int release_read(self) except -1:
        self.readers.remove(this_thread())
        return 0

    cdef int acquire_write(self, bint is_batch) except -1:
        if self.forks != forks:
            self.leave_parent()
        if self.writer or self.readers or (is_batch and self.queue):
            if self.writer == this_thread() or this_thread() in self.readers:
                raise RuntimeError("this table cannot be changed from inside one of its own calls")
            self.wait(True, is_batch)
        self.writer = this_thread()
        return 0

    cdef int leave_parent(self) except -1:
        """Forgets the threads that a fork has left behind, unless one was making a change."""
        if self.writer and self.writer != forking_thread:
            refuse_abandoned()
        self.readers = [forking_thread] * self.readers.count(forking_thread)
        self.queue = [forking_thread] * self.queue.count(forking_thread)
        self.forks = forks
        return 0

    cdef int wait(self, bint to_write, bint in_turn) except -1:
        """Polls, which lets Ctrl-C through, and costs little beside the batch that it waits for."""
        thread = <object>this_thread()
        self.queue.append(thread)
        try:
            while (
                self.writer or (to_write and self.readers) or (in_turn and self.queue[0] != thread)
            ):
                with nogil:
                    usleep(PAUSE_MICROSECONDS)
                PyErr_CheckSignals()
        finally:
            self.queue.remove(thread)
        return 0
