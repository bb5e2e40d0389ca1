"""What the open-addressing schemes share, whatever their slots hold.

A scheme's `moves.pxd` works through a `SlotAccess`, so one algorithm serves its boxed and its
unboxed table. Every move leaves each key where a lookup finds it, even if the search then fails.
"""

from libc.stdint cimport uint64_t

from unihash.tables._probes cimport MAX_PROBES


cdef extern from "<stdint.h>":
    const size_t NO_SLOT "SIZE_MAX"


cdef struct SlotAccess:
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


cdef inline size_t ahead(size_t slot, size_t steps, size_t count) noexcept nogil:
    """The slot `steps` further round a ring of `count`, for `steps` up to `count`."""
    return slot + steps - count if slot + steps >= count else slot + steps


cdef inline size_t distance(size_t start, size_t end, size_t count) noexcept nogil:
    return end - start if end >= start else end + count - start


cdef inline size_t linear_vacancy(SlotAccess access, size_t home) noexcept nogil:
    """The first free slot within MAX_PROBES of `home`, or NO_SLOT."""
    cdef size_t _, slot = home
    for _ in range(min(access.buckets, <size_t>MAX_PROBES)):
        if access.vacancy(access.table, slot) != NO_SLOT:
            return slot
        slot = ahead(slot, 1, access.buckets)
    return NO_SLOT
