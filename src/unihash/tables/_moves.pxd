"""How the open-addressing schemes move keys, whatever their slots hold.

Each function makes its moves through a `Slots`, and leaves every key where a lookup finds it,
also when it fails.
"""

from libc.stdint cimport int32_t, uint64_t

from unihash._machine cimport lowest_bit


cdef extern from "<stdint.h>":
    const size_t NO_SLOT "SIZE_MAX"


cdef enum:
    # The most links or slots that one lookup walks. It bounds what a hopeless family can cost.
    MAX_RUN = 4096
    # The most buckets that a search for a cuckoo path visits.
    MAX_SEARCH = 4096


cdef struct Slots:
    void* table
    size_t buckets
    # A free slot of the bucket, or NO_SLOT. Bucket b has the slots from b * bucket_size on.
    size_t (*vacancy)(void* table, size_t bucket) noexcept nogil
    # Cuckoo and linear probing: the bucket that function `choice` gives the key in `slot`.
    size_t (*home)(void* table, size_t slot, size_t choice) noexcept nogil
    # Hopscotch: bit i is set where slot bucket + i holds a key whose home is `bucket`.
    uint64_t (*neighbors)(void* table, size_t bucket) noexcept nogil
    # Moves a key to a free slot and frees its old one. `home` is the bucket that it goes by.
    void (*move)(void* table, size_t source, size_t target, size_t home) noexcept nogil


cdef struct _Visit:
    size_t bucket
    size_t via  # the slot in the parent whose key could move to this bucket
    int32_t parent


cdef inline size_t ahead(size_t slot, size_t steps, size_t count) noexcept nogil:
    """The slot `steps` further round a ring of `count`, for `steps` up to `count`."""
    return slot + steps - count if slot + steps >= count else slot + steps


cdef inline size_t distance(size_t start, size_t end, size_t count) noexcept nogil:
    return end - start if end >= start else end + count - start


cdef inline size_t cuckoo_vacate(
    Slots slots, const size_t* homes, size_t choices, size_t bucket_size, size_t limit
) noexcept nogil:
    """Frees a slot in one of the `homes`, all full, and returns it, or NO_SLOT.

    The search is breadth first over at most `limit` buckets, from `choices` to MAX_SEARCH. So it
    ends, and the path that it finds is a shortest one, which visits no bucket twice.
    """
    cdef _Visit visits[MAX_SEARCH]
    cdef size_t choice, slot, bucket, other, free, visited = choices
    cdef int32_t at = 0
    for choice in range(choices):
        visits[choice].bucket, visits[choice].parent = homes[choice], -1
    while <size_t>at < visited:
        bucket = visits[at].bucket
        for slot in range(bucket * bucket_size, (bucket + 1) * bucket_size):
            for choice in range(choices):
                other = slots.home(slots.table, slot, choice)
                if other == bucket or (
                    visits[at].parent >= 0 and other == visits[visits[at].parent].bucket
                ):
                    continue
                free = slots.vacancy(slots.table, other)
                if free != NO_SLOT:
                    slots.move(slots.table, slot, free, other)
                    return _follow_back(slots, visits, at, slot)
                if visited < limit:
                    visits[visited] = _Visit(other, slot, at)
                    visited += 1
        at += 1
    return NO_SLOT


cdef inline size_t _follow_back(
    Slots slots, const _Visit* visits, int32_t at, size_t free
) noexcept nogil:
    while visits[at].parent >= 0:
        slots.move(slots.table, visits[at].via, free, visits[at].bucket)
        free, at = visits[at].via, visits[at].parent
    return free


cdef inline size_t linear_vacancy(Slots slots, size_t home) noexcept nogil:
    """The first free slot within MAX_RUN of `home`, or NO_SLOT."""
    cdef size_t _, slot = home
    for _ in range(min(slots.buckets, <size_t>MAX_RUN)):
        if slots.vacancy(slots.table, slot) != NO_SLOT:
            return slot
        slot = ahead(slot, 1, slots.buckets)
    return NO_SLOT


cdef inline void linear_close(Slots slots, size_t hole) noexcept nogil:
    """Shifts keys back over a slot just freed, so that no run is broken and no tombstone is left.

    Each move brings a key nearer to its home, so the loop ends.
    """
    cdef size_t slot, home, gap = 1
    while gap < min(slots.buckets, <size_t>MAX_RUN):
        slot = ahead(hole, gap, slots.buckets)
        if slots.vacancy(slots.table, slot) != NO_SLOT:
            return
        home = slots.home(slots.table, slot, 0)
        if distance(home, slot, slots.buckets) >= gap:
            slots.move(slots.table, slot, hole, home)
            hole, gap = slot, 0
        gap += 1


cdef inline size_t hopscotch_vacate(Slots slots, size_t home, size_t reach) noexcept nogil:
    """Frees a slot less than `reach` (at most 64) ahead of `home` and returns it, or NO_SLOT.

    The nearest free slot hops toward `home`, by trading places with keys that stay within reach
    of their own homes. Each hop brings it nearer, so the loop ends.
    """
    cdef size_t back, owner, source, free = linear_vacancy(slots, home)
    cdef uint64_t movable
    while free != NO_SLOT and distance(home, free, slots.buckets) >= reach:
        for back in range(reach - 1, 0, -1):
            owner = ahead(free, slots.buckets - back, slots.buckets)
            movable = slots.neighbors(slots.table, owner) & ((1ULL << back) - 1)
            if movable:
                source = ahead(owner, lowest_bit(movable), slots.buckets)
                slots.move(slots.table, source, free, owner)
                free = source
                break
        else:
            return NO_SLOT
    return free
