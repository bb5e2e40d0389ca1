cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._dict.entries cimport Entries
from unihash.tables._dict.key_hasher cimport KeyHasher
from unihash.tables._dict.scheme cimport NO_ENTRY, CachedHashes, Scheme, hashes_of
from unihash.tables._dict.value_index cimport ValueIndex


cdef enum:
    MIN_CAPACITY = 64  # of a scheme, unless less is asked for
    FEW_TWINS = 4  # entries with the same hashes, among which a lookup may as well compare


@cython.final
@cython.no_gc_clear
cdef class EntryIndex:
    cdef KeyHasher hasher
    cdef CachedHashes cache
    cdef Scheme scheme
    cdef Scheme overflow  # None until it is needed
    cdef ValueIndex by_value  # the same
    cdef bint scans  # in place of the table's own scheme and draw
    cdef bint limits_twins  # in the scheme, once a lookup has met more than a few
    cdef readonly size_t capacity, misplaced
    cdef readonly uint64_t fingerprint

    cdef int add_to_overflow(self, uint32_t entry) except -1
    cdef bint has_many_twins(self, uint32_t entry) noexcept
    cdef int copy_from(self, EntryIndex model, size_t entries) except -1
    cdef int fill(self, Entries entries, CachedHashes source) except -1
    cdef int place_all(self, size_t count) except -1
    cdef object nbytes(self)
    cdef void take_fingerprint(self, size_t count, Entries entries) noexcept
    cdef uint32_t next_in_overflow(self, const uint32_t* hashes, uint64_t* cursor) noexcept


cdef EntryIndex new_index(KeyHasher hasher, size_t buckets, size_t capacity)
cdef EntryIndex new_scan(KeyHasher hasher)
cdef EntryIndex blank_index(object config)


cdef inline int add(EntryIndex index, uint32_t entry) except -1:
    """Places an entry whose hashes are cached. Returns 1 if it is misplaced, and otherwise 0."""
    if (index.limits_twins and index.has_many_twins(entry)) or not index.scheme.insert(entry):
        return index.add_to_overflow(entry)
    return 0


cdef inline void remove(EntryIndex index, uint32_t entry) noexcept:
    if index.by_value is not None and index.by_value.remove(entry):
        return
    if not index.scheme.remove(entry) and index.overflow is not None:
        index.overflow.remove(entry)


cdef inline uint32_t next_match(
    EntryIndex index, const uint32_t* hashes, uint64_t* cursor
) noexcept:
    """As a scheme's, over the scheme with cursor[0] and then the overflow area with cursor[1]."""
    cdef uint32_t entry = NO_ENTRY if cursor[1] else index.scheme.next_match(hashes, cursor)
    if entry == NO_ENTRY and index.overflow is not None:
        return index.next_in_overflow(hashes, cursor)
    return entry


cdef inline bint has_hashes(EntryIndex index, uint32_t entry, const uint32_t* hashes) noexcept:
    cdef const uint32_t* own = hashes_of(index.cache, entry)
    cdef size_t i
    for i in range(index.cache.width):
        if own[i] != hashes[i]:
            return False
    return True


cdef inline void copy_hashes(const uint32_t* source, uint32_t* target, size_t width) noexcept:
    cdef size_t i
    target[0], target[1] = source[0], source[1]
    for i in range(2, width):
        target[i] = source[i]
