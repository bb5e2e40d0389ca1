"""Backward-shift deletion, for both the boxed and the unboxed table."""

from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess, ahead, distance
from unihash.tables._probes cimport MAX_PROBES


cdef inline void linear_close(SlotAccess access, size_t hole) noexcept nogil:
    """Shifts keys back over a slot just freed, so that no run is broken and no tombstone is left.

    Each move brings a key nearer to its home, so the loop ends.
    """
    cdef size_t slot, home, gap = 1
    while gap < min(access.buckets, <size_t>MAX_PROBES):
        slot = ahead(hole, gap, access.buckets)
        if access.vacancy(access.table, slot) != NO_SLOT:
            return
        home = access.home(access.table, slot, 0)
        if distance(home, slot, access.buckets) >= gap:
            access.move(access.table, slot, hole, home)
            hole, gap = slot, 0
        gap += 1
