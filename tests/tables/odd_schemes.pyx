# cython: language_level=3, auto_pickle=False
"""Schemes that break the contract. test_scheme_contract.py compiles this file."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash.tables._dict.scheme cimport NO_ENTRY, Scheme
from unihash.tables._unboxed.slot cimport VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray


cdef class WithoutProbes(Scheme):
    """Keeps entry i in slot i, and scans them all."""

    def __cinit__(self):
        self.stride = 1

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        while cursor[0] < self.buckets:
            cursor[0] += 1
            if self.data[cursor[0] - 1]:
                return cursor[0] - 1
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        self.data[entry] = 1
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        self.data[entry] = 0
        return True


cdef class LongRuns(WithoutProbes):
    cdef size_t probes(self, uint32_t entry) noexcept:
        return entry + 1


cdef class SlotsWithoutProbes(SlotArray):
    max_load = 0.5

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        cdef size_t i
        for i in range(self.slot_count):
            if self.slots[i].key == key:
                return self.slots + i
        return NULL

    cdef Slot* next_match(self, int64_t tag, Homes homes, size_t* cursor) noexcept nogil:
        return NULL  # it gets no strings

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        return self.find(VACANT, homes)


cdef class LongSlotRuns(SlotsWithoutProbes):
    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        return slot - self.slots + 1 if slot else self.slot_count
