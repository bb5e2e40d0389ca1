"""The contract of a key kind. Each SlotArray has one, and tells it of all that changes.

A subclass defines `attach`, `locate` and a KeyBatch. The defaults of the rest are correct where a
word is the key itself. An `array` is always the SlotArray that the kind is attached to.
"""

from libc.stdint cimport int64_t, uint64_t

from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot cimport Homes, Slot


cdef class KeyKind:
    cdef bint has_handles  # in place of keys, which only `rehash` can hash by the block

    # Gives the word, the value and the homes of a canonical key, and returns whether it is stored.
    # The family may let other threads in, so it awaits any writer before it reads the array.
    cdef bint locate(
        self, object array, ReaderWriterLock lock, object key, Slot* item, Homes* homes
    ) except -1
    cdef object key_of(self, int64_t word)
    # Gives the homes of up to BLOCK handles of a sibling, and makes them this kind's own.
    cdef int rehash(
        self, int64_t* handles, size_t count, uint64_t* firsts, uint64_t* seconds
    ) except -1 nogil

    cdef void note_removal(self, int64_t word) noexcept nogil
    cdef int note_overflow(self, int64_t word, bint is_there) except -1
    # Whether removed keys hold so much memory that `trimmed` pays for itself.
    cdef bint is_wasteful(self, size_t slot_count) noexcept
    cdef void begin(self) noexcept
    cdef int roll_back(self, dict overflow) except -1
