"""The slots of RobinHoodTable: a ring of tagged indexes, each beside the probes that reach it."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._dict.scheme cimport (
    NO_ENTRY,
    Scheme,
    bucket_of,
    entry_in,
    has_tag,
    home_of,
    tag_of,
    tagged_index,
)
from unihash.tables._open_addressing cimport ahead
from unihash.tables._probes cimport MAX_PROBES


cdef struct RankedSlot:
    uint32_t tagged
    uint32_t probes  # the distance from home plus one, so 0 in a free slot


@cython.final
@cython.no_gc
cdef class RobinHood(Scheme):
    def __cinit__(self):
        self.stride = sizeof(RankedSlot) // sizeof(uint32_t)

    cdef inline RankedSlot* slot_at(self, size_t start, size_t steps) noexcept:
        return <RankedSlot*>self.data + ahead(start, steps, self.buckets)

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        cdef uint32_t tag = tag_of(self, hashes)
        cdef size_t steps = cursor[0], home = bucket_of(self, hashes[0])
        cdef RankedSlot* slot = self.slot_at(home, steps)
        while slot.probes > steps:
            steps += 1
            if has_tag(self, slot.tagged, tag):
                cursor[0] = steps
                return entry_in(self, slot.tagged)
            slot = self.slot_at(home, steps)
        return NO_ENTRY

    cdef inline size_t steps_to(self, uint32_t entry, size_t home) noexcept:
        """To the entry's slot, or else to the one that it would take."""
        cdef size_t steps = 0
        cdef RankedSlot* slot = self.slot_at(home, 0)
        while slot.probes > steps and entry_in(self, slot.tagged) != entry:
            steps += 1
            slot = self.slot_at(home, steps)
        return steps

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef size_t home = home_of(self, entry), limit = min(self.buckets, <size_t>MAX_PROBES)
        cdef size_t place = self.steps_to(entry, home), end = place
        while end < limit and 0 < self.slot_at(home, end).probes < limit:
            end += 1
        if end == limit or self.slot_at(home, end).probes:
            return False
        while end > place:
            self.slot_at(home, end)[0] = self.slot_at(home, end - 1)[0]
            self.slot_at(home, end).probes += 1
            end -= 1
        self.slot_at(home, place)[0] = RankedSlot(tagged_index(self, entry), place + 1)
        return True

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t home = home_of(self, entry)
        cdef size_t hole = ahead(home, self.steps_to(entry, home), self.buckets)
        cdef RankedSlot following
        if entry_in(self, self.slot_at(hole, 0).tagged) != entry:
            return False
        while True:
            self.slot_at(hole, 0)[0] = RankedSlot(0, 0)
            following = self.slot_at(hole, 1)[0]
            if following.probes <= 1:
                return True
            self.slot_at(hole, 0)[0] = RankedSlot(following.tagged, following.probes - 1)
            hole = ahead(hole, 1, self.buckets)

    cdef size_t probes(self, uint32_t entry) noexcept:
        return min(self.steps_to(entry, home_of(self, entry)) + 1, <size_t>MAX_PROBES)

    cdef const uint32_t* slots_of(self, size_t bucket, size_t* count) noexcept:
        count[0] = 1
        return &self.slot_at(bucket, 0).tagged

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t i
        cdef RankedSlot slot
        for i in range(self.buckets):
            slot = self.slot_at(i, 0)[0]
            if self.slot_at(i, 1).probes > slot.probes + 1:
                raise AssertionError(f"the run at slot {i} is not in the order of its homes")
            if (slot.tagged or slot.probes) and not self.is_reached(i, slot):
                raise AssertionError(f"slot {i} has the wrong distance from its home")
        return Scheme.audit(self)

    cdef inline bint is_reached(self, size_t position, RankedSlot slot) noexcept:
        return slot.tagged and position == ahead(
            home_of(self, entry_in(self, slot.tagged)), slot.probes - 1, self.buckets
        )
