"""Linear probing for the unboxed tables."""

cimport cython
from libc.stdint cimport int64_t

from unihash._base.machine cimport prefetch_far
from unihash.tables._linear.moves cimport linear_close
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess, ahead, distance, linear_vacancy
from unihash.tables._probes cimport MAX_PROBES
from unihash.tables._unboxed.slot cimport TAG_MASK, VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray, home_of_slot, move_slot, ring_vacancy


@cython.final
cdef class LinearSlots(SlotArray):
    scheme = "linear"
    max_load = 0.78
    clusters = True

    cdef inline SlotAccess access(self) noexcept nogil:
        return SlotAccess(<void*>self, self.buckets, ring_vacancy, home_of_slot, NULL, move_slot)

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        cdef size_t _, at = homes.first
        for _ in range(MAX_PROBES):
            if self.slots[at].key == key:
                return self.slots + at
            if self.slots[at].key == VACANT:
                break
            at = ahead(at, 1, self.buckets)
        return NULL

    cdef Slot* next_match(self, int64_t tag, Homes homes, size_t* cursor) noexcept nogil:
        cdef Slot* slot
        while cursor[0] < min(self.buckets, <size_t>MAX_PROBES):
            slot = self.slots + ahead(homes.first, cursor[0], self.buckets)
            if slot.key == VACANT:
                break
            cursor[0] += 1
            if slot.key & TAG_MASK == tag:
                return slot
        return NULL

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        cdef size_t free = linear_vacancy(self.access(), homes.first)
        return NULL if free == NO_SLOT else self.slots + free

    cdef void free(self, Slot* slot, Homes homes) noexcept nogil:
        self.write(slot, VACANT, 0)
        if not self.has_failed:
            linear_close(self.access(), slot - self.slots)

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        cdef size_t end = slot - self.slots if slot else linear_vacancy(self.access(), homes.first)
        if end == NO_SLOT:
            return MAX_PROBES
        return distance(homes.first, end, self.buckets) + 1

    cdef void fetch(self, Homes homes) noexcept nogil:
        prefetch_far(self.slots + homes.first)
        prefetch_far(self.slots + ahead(homes.first, 3, self.buckets))
