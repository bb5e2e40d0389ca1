"""Linear probing for IntTable: a key lies in the first slot from its home on that was free.

No free slot lies between a key and its home, and they are less than MAX_RUN apart. A lookup ends
at either limit.
"""

cimport cython
from libc.stdint cimport int64_t

from unihash._machine cimport prefetch_far
from unihash.tables._int_layout cimport Block, Homes, Layout, home_of_slot, move_slot, ring_vacancy
from unihash.tables._int_lines cimport VACANT, Slot
from unihash.tables._moves cimport (
    MAX_RUN,
    NO_SLOT,
    Slots,
    ahead,
    distance,
    linear_close,
    linear_vacancy,
)


@cython.final
cdef class LinearLayout(Layout):
    scheme = "linear"
    max_load = 0.78
    clusters = True

    cdef inline Slots mover(self) noexcept nogil:
        return Slots(<void*>self, self.buckets, ring_vacancy, home_of_slot, NULL, move_slot)

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        cdef size_t _, at = homes.first
        for _ in range(MAX_RUN):
            if self.slots[at].key == key:
                return self.slots + at
            if self.slots[at].key == VACANT:
                break
            at = ahead(at, 1, self.buckets)
        return NULL

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        cdef size_t free = linear_vacancy(self.mover(), homes.first)
        return NULL if free == NO_SLOT else self.slots + free

    cdef void free(self, Slot* slot, Homes homes) noexcept nogil:
        self.write(slot, VACANT, 0)
        if not self.has_failed:
            linear_close(self.mover(), slot - self.slots)

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        cdef size_t end = slot - self.slots if slot else linear_vacancy(self.mover(), homes.first)
        return <size_t>MAX_RUN if end == NO_SLOT else distance(homes.first, end, self.buckets) + 1

    cdef void fetch(self, const Block* block, size_t i) noexcept nogil:
        prefetch_far(self.slots + block.first[i])
        prefetch_far(self.slots + ahead(block.first[i], 3, self.buckets))
