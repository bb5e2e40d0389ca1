"""Hopping a free slot toward a home, for both the boxed and the unboxed table."""

from libc.stdint cimport uint64_t

from unihash._base.machine cimport lowest_bit
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess, ahead, distance, linear_vacancy


cdef inline size_t hopscotch_vacate(SlotAccess access, size_t home, size_t reach) noexcept nogil:
    """Frees a slot less than `reach` (at most 64) ahead of `home` and returns it, or NO_SLOT.

    The nearest free slot hops toward `home`, by trading places with keys that stay within reach
    of their own homes. Each hop brings it nearer, so the loop ends.
    """
    cdef size_t back, owner, source, free = linear_vacancy(access, home)
    cdef uint64_t movable
    while free != NO_SLOT and distance(home, free, access.buckets) >= reach:
        for back in range(reach - 1, 0, -1):
            owner = ahead(free, access.buckets - back, access.buckets)
            movable = access.neighbors(access.table, owner) & ((1ULL << back) - 1)
            if movable:
                source = ahead(owner, lowest_bit(movable), access.buckets)
                access.move(access.table, source, free, owner)
                free = source
                break
        else:
            return NO_SLOT
    return free
