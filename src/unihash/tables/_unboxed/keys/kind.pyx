"""KeyKind: the defaults of the contract in kind.pxd."""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport abort

from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot cimport Homes, Slot


cdef class KeyKind:
    def sibling(self):
        """The kind for an array that follows this one, in which the words mean the same keys."""
        return self

    def emptied(self):
        """The kind for an array that starts afresh."""
        return self

    def keys_of(self, words):
        """The keys that an array of words stands for, as a column."""
        return words

    def trimmed(self, array):
        """The array or one like it, with no memory to spare outside its slots."""
        return array

    def check(self, array):
        """Raises AssertionError for a fault that looking up every word would not show."""

    def saved(self, array):
        """The array to save, and this kind's own entries of the file."""
        return array, {}

    def restored(self, state):
        """The kind for the array of a file."""
        return self

    @property
    def nbytes(self):
        return 0

    # Cython has no abstract methods. These two never run, as only subclasses are made.

    cdef bint locate(
        self, object array, ReaderWriterLock lock, object key, Slot* item, Homes* homes
    ) except -1:
        abort()

    cdef int rehash(
        self, int64_t* handles, size_t count, uint64_t* firsts, uint64_t* seconds
    ) except -1 nogil:
        abort()

    cdef object key_of(self, int64_t word):
        return word

    cdef void note_removal(self, int64_t word) noexcept nogil:
        pass

    cdef int note_overflow(self, int64_t word, bint is_there) except -1:
        return 0

    cdef bint is_wasteful(self, size_t slot_count) noexcept:
        return False

    cdef void begin(self) noexcept:
        pass

    cdef int roll_back(self, dict overflow) except -1:
        return 0
