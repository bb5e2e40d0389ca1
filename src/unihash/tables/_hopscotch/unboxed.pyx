"""Unboxed hopscotch hashing. The ring has at least 32 slots, so no bitmap points past it."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.machine cimport lowest_bit, popcount, prefetch_far
from unihash.tables._hopscotch.moves cimport hopscotch_vacate
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess, ahead, distance
from unihash.tables._unboxed.slot cimport TAG_MASK, VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray, move_slot, ring_vacancy


cdef enum:
    REACH = 32


@cython.final
cdef class HopscotchSlots(SlotArray):
    cdef uint32_t* neighbors

    scheme = "hopscotch"
    max_load = 0.75  # at 0.8, most draws for 10**8 keys overfill some neighbourhood

    def __cinit__(self):
        self.neighbors = <uint32_t*>address_of(self.arrays["neighbors"])

    @classmethod
    def shapes(cls, buckets):
        return super().shapes(buckets) | {"neighbors": (np.uint32, (buckets,))}

    def check(self):
        """Raises unless the bits are as many as the keys in slots, each of which has its own."""
        cdef size_t i, bits = 0
        for i in range(self.buckets):
            bits += popcount(self.neighbors[i])
        if bits != self.size - self.overflow_count:
            raise AssertionError("a bitmap names a slot that holds no key of its bucket")

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        cdef uint32_t bits = self.neighbors[homes.first]
        cdef Slot* slot
        while bits:
            slot = self.slots + ahead(homes.first, lowest_bit(bits), self.buckets)
            if slot.key == key:
                return slot
            bits &= bits - 1
        return NULL

    cdef Slot* next_match(self, int64_t tag, Homes homes, size_t* cursor) noexcept nogil:
        cdef uint64_t bits = <uint64_t>self.neighbors[homes.first] >> cursor[0] << cursor[0]
        cdef Slot* slot
        while bits:
            cursor[0] = lowest_bit(bits) + 1
            slot = self.slots + ahead(homes.first, cursor[0] - 1, self.buckets)
            if slot.key & TAG_MASK == tag:
                return slot
            bits &= bits - 1
        return NULL

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        cdef SlotAccess access = SlotAccess(
            <void*>self, self.buckets, ring_vacancy, NULL, _neighbors, _hop
        )
        if self.neighbors[homes.first] == <uint32_t>-1:
            return NULL
        cdef size_t free = hopscotch_vacate(access, homes.first, REACH)
        if free == NO_SLOT:
            return NULL
        self.flip(homes.first, free)
        return self.slots + free

    cdef void free(self, Slot* slot, Homes homes) noexcept nogil:
        self.write(slot, VACANT, 0)
        self.flip(homes.first, slot - self.slots)

    cdef inline void flip(self, size_t home, size_t slot) noexcept nogil:
        if self.may_write(self.neighbors + home, sizeof(uint32_t)):
            self.neighbors[home] ^= 1U << distance(home, slot, self.buckets)

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        cdef uint64_t bits = self.neighbors[homes.first]
        if slot:
            bits &= (2ULL << distance(homes.first, slot - self.slots, self.buckets)) - 1
        return popcount(bits)

    cdef void fetch(self, Homes homes) noexcept nogil:
        prefetch_far(self.neighbors + homes.first)
        prefetch_far(self.slots + homes.first)
        prefetch_far(self.slots + ahead(homes.first, 3, self.buckets))

    cdef void clear(self) noexcept nogil:
        SlotArray.clear(self)
        memset(self.neighbors, 0, self.buckets * sizeof(uint32_t))


cdef uint64_t _neighbors(void* array, size_t bucket) noexcept nogil:
    return (<HopscotchSlots>array).neighbors[bucket]


cdef void _hop(void* array, size_t source, size_t target, size_t home) noexcept nogil:
    move_slot(array, source, target, home)
    (<HopscotchSlots>array).flip(home, source)
    (<HopscotchSlots>array).flip(home, target)
