"""The groups of SwissTable."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from unihash._base.cpu cimport instruction_set
from unihash._base.machine cimport lowest_bit
from unihash.tables._dict.scheme cimport (
    NO_ENTRY,
    Scheme,
    bucket_of,
    entry_in,
    has_tag,
    hashes_of,
    home_of,
    tag_of,
    tagged_index,
)
from unihash.tables._open_addressing cimport ahead
from unihash.tables._probes cimport MAX_PROBES


cdef extern from "unihash/tables/_swiss/control.h":
    unsigned match_group "uh_match_group"(const uint8_t* control, uint8_t byte, int instruction_set)


cdef enum:
    WIDTH = 16
    FREE = 0


cdef struct Group:
    uint8_t control[WIDTH]
    uint32_t passed  # the stored keys that found it full, and lie further on
    uint32_t slots[WIDTH]


@cython.final
@cython.no_gc
cdef class Swiss(Scheme):
    def __cinit__(self):
        self.stride = sizeof(Group) // sizeof(uint32_t)

    cdef inline Group* group_at(self, size_t home, size_t steps) noexcept:
        return <Group*>self.data + ahead(home, steps, self.buckets)

    cdef inline size_t reach(self) noexcept:
        return min(self.buckets, <size_t>MAX_PROBES // WIDTH)

    cdef inline uint8_t control_for(self, const uint32_t* hashes) noexcept:
        """From the bits of the hash that a tagged index has no room for."""
        return 0x80 | hashes[self.tag_source] >> 25

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        """The cursor has the groups that lie behind in its high bits, and the slots in its low."""
        cdef size_t slot, steps, home = bucket_of(self, hashes[0])
        cdef unsigned bits, ahead_of_cursor = 0xFFFFU << cursor[0] % (2 * WIDTH)
        cdef Group* group
        for steps in range(cursor[0] // (2 * WIDTH), self.reach()):
            group = self.group_at(home, steps)
            bits = match_group(group.control, self.control_for(hashes), instruction_set)
            bits &= ahead_of_cursor
            while bits:
                slot = lowest_bit(bits)
                if has_tag(self, group.slots[slot], tag_of(self, hashes)):
                    cursor[0] = 2 * WIDTH * steps + slot + 1
                    return entry_in(self, group.slots[slot])
                bits &= bits - 1
            if not group.passed:
                break
            ahead_of_cursor = 0xFFFF
        return NO_ENTRY

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef size_t steps, home = home_of(self, entry)
        cdef unsigned free
        cdef Group* group
        for steps in range(self.reach()):
            group = self.group_at(home, steps)
            free = match_group(group.control, FREE, instruction_set)
            if free:
                group.control[lowest_bit(free)] = self.control_for(hashes_of(self.cache, entry))
                group.slots[lowest_bit(free)] = tagged_index(self, entry)
                self.count_passing(home, steps, 1)
                return True
        return False

    cdef inline void count_passing(self, size_t home, size_t groups, int change) noexcept:
        cdef size_t steps
        for steps in range(groups):
            self.group_at(home, steps).passed += change

    cdef inline size_t locate(self, uint32_t entry, size_t* steps) noexcept:
        """The entry's slot in the group `steps` from its home, or WIDTH where the search ends."""
        cdef size_t home = home_of(self, entry)
        cdef uint8_t control = self.control_for(hashes_of(self.cache, entry))
        cdef unsigned bits
        cdef Group* group
        steps[0] = 0
        while True:
            group = self.group_at(home, steps[0])
            bits = match_group(group.control, control, instruction_set)
            while bits:
                if entry_in(self, group.slots[lowest_bit(bits)]) == entry:
                    return lowest_bit(bits)
                bits &= bits - 1
            if not group.passed or steps[0] + 1 == self.reach():
                return WIDTH
            steps[0] += 1

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef size_t steps, home = home_of(self, entry), slot = self.locate(entry, &steps)
        if slot == WIDTH:
            return False
        cdef Group* group = self.group_at(home, steps)
        group.control[slot], group.slots[slot] = FREE, 0
        self.count_passing(home, steps, -1)
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef size_t steps
        self.locate(entry, &steps)
        return steps + 1

    cdef const uint32_t* slots_of(self, size_t bucket, size_t* count) noexcept:
        count[0] = WIDTH
        return self.group_at(bucket, 0).slots

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t i, slot, counted = 0, passings = 0
        cdef Group* group
        for i in range(self.buckets):
            group = self.group_at(i, 0)
            counted += group.passed
            for slot in range(WIDTH):
                if (group.control[slot] == FREE) != (group.slots[slot] == 0):
                    raise AssertionError(f"a control byte of group {i} does not match its slot")
                if group.slots[slot]:
                    passings += self.probes(entry_in(self, group.slots[slot])) - 1
        if counted != passings:
            raise AssertionError(f"keys pass {passings} full groups, but the counts say {counted}")
        return Scheme.audit(self)
