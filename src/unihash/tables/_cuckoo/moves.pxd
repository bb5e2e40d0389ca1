"""Cuckoo eviction, for both the boxed and the unboxed table."""

from libc.stdint cimport int32_t

from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess


cdef enum:
    MAX_SEARCH = 4096  # the most buckets that a search for an eviction path visits


cdef struct _Visit:
    size_t bucket
    size_t via  # the slot in the parent whose key could move to this bucket
    int32_t parent


cdef inline size_t cuckoo_vacate(
    SlotAccess access, const size_t* homes, size_t choices, size_t bucket_size, size_t limit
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
                other = access.home(access.table, slot, choice)
                if other == bucket or (
                    visits[at].parent >= 0 and other == visits[visits[at].parent].bucket
                ):
                    continue
                free = access.vacancy(access.table, other)
                if free != NO_SLOT:
                    access.move(access.table, slot, free, other)
                    return _follow_back(access, visits, at, slot)
                if visited < limit:
                    visits[visited] = _Visit(other, slot, at)
                    visited += 1
        at += 1
    return NO_SLOT


cdef inline size_t _follow_back(
    SlotAccess access, const _Visit* visits, int32_t at, size_t free
) noexcept nogil:
    while visits[at].parent >= 0:
        access.move(access.table, visits[at].via, free, visits[at].bucket)
        free, at = visits[at].via, visits[at].parent
    return free
