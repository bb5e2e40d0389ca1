"""The slots of CuckooTable. A bucket is `bucket_size` tagged indexes, filled from the front."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._cuckoo.moves cimport MAX_SEARCH, cuckoo_vacate
from unihash.tables._dict.scheme cimport (
    MAX_HASHES,
    NO_ENTRY,
    CachedHashes,
    Scheme,
    bucket_of,
    entry_in,
    hashes_of,
    tag_of,
    tagged_index,
)
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess


cdef extern from "unihash/tables/_cuckoo/four_slots.h":
    uint32_t least_above "uh_least_above"(const uint32_t* slots, uint32_t base)
    bint remove_from_four "uh_remove_from_four"(uint32_t* slots, uint32_t tagged)


cdef enum:
    MAX_STASH = 64
    MIN_SEARCH = 16


@cython.final
@cython.no_gc
cdef class Cuckoo(Scheme):
    cdef size_t choices, stash_size, stashed
    cdef size_t part  # the buckets of each choice where they are split, or else 0
    cdef size_t search_limit
    cdef bint split, is_two_by_four
    cdef uint32_t stash[MAX_STASH]

    def __cinit__(self, size_t choices, size_t bucket_size, size_t stash, bint split):
        self.choices, self.stride, self.stash_size, self.split = choices, bucket_size, stash, split
        self.is_two_by_four = choices == 2 and bucket_size == 4
        self.reads_two_buckets = not split

    cdef int allocate(
        self, CachedHashes cache, size_t buckets, bint scaled, size_t entry_limit
    ) except -1:
        Scheme.allocate(self, cache, buckets, scaled, entry_limit)
        if self.split:
            self.part = buckets // self.choices
            if scaled:
                self.multiplier = self.part
        return 0

    cdef void clear(self) noexcept:
        Scheme.clear(self)
        self.stashed, self.search_limit = 0, MAX_SEARCH

    cdef int copy_from(self, Scheme source, size_t entries) except -1:
        cdef Cuckoo model = <Cuckoo>source
        self.stash, self.stashed, self.search_limit = model.stash, model.stashed, model.search_limit
        return Scheme.copy_from(self, source, entries)

    cdef inline size_t bucket(self, const uint32_t* hashes, size_t choice) noexcept nogil:
        return bucket_of(self, hashes[choice]) + choice * self.part

    cdef uint32_t next_match(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        """The least entry from the cursor on, whose tagged index is the next above `base`."""
        if not self.is_two_by_four or self.stashed:
            return match_in_any_shape(self, hashes, cursor)
        cdef uint32_t base = base_of(self, hashes, cursor)
        cdef uint32_t first = least_above(self.data + 4 * self.bucket(hashes, 0), base)
        cdef uint32_t second = least_above(self.data + 4 * self.bucket(hashes, 1), base)
        return advance(self, cursor, min(first, second))

    cdef inline uint32_t* slot_at(self, const uint32_t* hashes, uint32_t position) noexcept:
        cdef uint32_t choice = position // <uint32_t>self.stride
        if choice >= self.choices:
            return self.stash + position - self.choices * self.stride
        return self.data + (self.bucket(hashes, choice) - choice) * self.stride + position

    cdef size_t position_of(self, uint32_t entry) noexcept:
        """Among the slots of the entry's buckets in turn, and then those of the stash."""
        cdef const uint32_t* hashes = hashes_of(self.cache, entry)
        cdef size_t position
        for position in range(self.choices * self.stride + self.stashed):
            if entry_in(self, self.slot_at(hashes, position)[0]) == entry:
                return position
        return NO_SLOT

    cdef bint place(self, uint32_t entry) noexcept:
        """Puts the entry into the emptiest of its buckets, which makes evictions rare."""
        cdef size_t homes[MAX_HASHES]
        cdef size_t choice, filled, least = self.stride, slot = NO_SLOT
        for choice in range(self.choices):
            homes[choice] = self.bucket(hashes_of(self.cache, entry), choice)
            filled = fill_of(self, homes[choice])
            slot = homes[choice] * self.stride + filled if filled < least else slot
            least = min(least, filled)
        if slot == NO_SLOT:
            slot = self.evict(homes)
            if slot == NO_SLOT:
                return False
        self.data[slot] = tagged_index(self, entry)
        return True

    cdef size_t evict(self, const size_t* homes) noexcept:
        cdef size_t slot = cuckoo_vacate(
            SlotAccess(<void*>self, self.buckets, vacancy, resident_home, NULL, move),
            homes, self.choices, self.stride, self.search_limit,
        )
        # Failures in a row shorten the search, so that a hopeless family stays cheap.
        if slot == NO_SLOT:
            self.search_limit = max(self.search_limit // 2, <size_t>MIN_SEARCH)
        else:
            self.search_limit = MAX_SEARCH
        return slot

    cdef bint insert(self, uint32_t entry) noexcept:
        cdef const uint32_t* hashes = hashes_of(self.cache, entry)
        cdef size_t first, second, in_first, in_second
        if self.is_two_by_four:  # what `place` does first, without loops or branches
            first, second = self.bucket(hashes, 0), self.bucket(hashes, 1)
            in_first = fill_of_four(self.data + 4 * first)
            in_second = fill_of_four(self.data + 4 * second)
            if in_first + in_second < 8:
                first = 4 * first + in_first
                second = 4 * second + in_second
                first ^= (first ^ second) & -<size_t>(in_second < in_first)
                self.data[first] = tagged_index(self, entry)
                return True
        return self.place(entry) or self.put_in_stash(entry)

    cdef bint put_in_stash(self, uint32_t entry) noexcept:
        cdef size_t i
        if self.stashed < self.stash_size:
            self.stash[self.stashed] = tagged_index(self, entry)
            self.stashed += 1
            return True
        for i in range(self.stashed):  # removals may have made room for one of these
            if self.place(entry_in(self, self.stash[i])):
                self.stash[i] = tagged_index(self, entry)
                return True
        return False

    cdef bint remove(self, uint32_t entry) noexcept:
        cdef const uint32_t* hashes = hashes_of(self.cache, entry)
        cdef size_t bucket, position
        cdef uint32_t tagged = tagged_index(self, entry)
        cdef uint32_t* last
        if self.is_two_by_four and (
            remove_from_four(self.data + 4 * self.bucket(hashes, 0), tagged)
            | remove_from_four(self.data + 4 * self.bucket(hashes, 1), tagged)
        ):
            return True
        position = self.position_of(entry)
        if position == NO_SLOT:
            return False
        if position >= self.choices * self.stride:
            self.stashed -= 1
            last = self.stash + self.stashed
        else:
            bucket = self.bucket(hashes, position // self.stride)
            last = self.data + bucket * self.stride + fill_of(self, bucket) - 1
        self.slot_at(hashes, position)[0] = last[0]
        last[0] = 0
        return True

    cdef size_t probes(self, uint32_t entry) noexcept:
        cdef size_t position = self.position_of(entry)
        if position < self.choices * self.stride:
            return position // self.stride + 1
        return self.choices + (self.stashed > 0)

    cdef Py_ssize_t audit(self) except -1:
        cdef size_t slot
        for slot in range(self.buckets * self.stride):
            if slot % self.stride and self.data[slot] and not self.data[slot - 1]:
                raise AssertionError(f"bucket {slot // self.stride} has a gap")
        return Scheme.audit(self) + self.stashed


cdef inline uint32_t base_of(Scheme scheme, const uint32_t* hashes, uint64_t* cursor) noexcept:
    return tag_of(scheme, hashes) + <uint32_t>cursor[0] + 1


cdef inline uint32_t advance(Scheme scheme, uint64_t* cursor, uint32_t distance) noexcept:
    """The entry whose tagged index lies so far above the base, or NO_ENTRY past the tag's own."""
    cdef uint32_t start = <uint32_t>cursor[0]
    if distance >= scheme.entry_mask - start:
        return NO_ENTRY
    cursor[0] = start + distance + 1
    return start + distance


cdef uint32_t match_in_any_shape(Cuckoo scheme, const uint32_t* hashes, uint64_t* cursor) noexcept:
    cdef const uint32_t* slots
    cdef uint32_t least = NO_ENTRY, base = base_of(scheme, hashes, cursor)
    cdef size_t choice, i
    for choice in range(scheme.choices):
        slots = scheme.data + scheme.stride * scheme.bucket(hashes, choice)
        for i in range(scheme.stride):
            least = min(least, <uint32_t>(slots[i] - base))
    for i in range(scheme.stashed):
        least = min(least, <uint32_t>(scheme.stash[i] - base))
    return advance(scheme, cursor, least)


cdef inline size_t fill_of_four(const uint32_t* slots) noexcept nogil:
    return (slots[0] != 0) + (slots[1] != 0) + (slots[2] != 0) + (slots[3] != 0)


cdef inline size_t fill_of(Scheme scheme, size_t bucket) noexcept nogil:
    cdef const uint32_t* slots = scheme.data + bucket * scheme.stride
    cdef size_t i, filled = 0
    if scheme.stride == 4:
        return fill_of_four(slots)
    for i in range(scheme.stride):
        filled += slots[i] != 0
    return filled


cdef inline size_t vacancy(void* table, size_t bucket) noexcept nogil:
    cdef size_t size = (<Scheme>table).stride, filled = fill_of(<Scheme>table, bucket)
    return bucket * size + filled if filled < size else NO_SLOT


cdef inline size_t resident_home(void* table, size_t slot, size_t choice) noexcept nogil:
    cdef uint32_t entry = entry_in(<Scheme>table, (<Scheme>table).data[slot])
    return (<Cuckoo>table).bucket(hashes_of((<Scheme>table).cache, entry), choice)


cdef inline void move(void* table, size_t source, size_t target, size_t home) noexcept nogil:
    # The next move of the path, or the new entry, fills the source at once.
    (<Scheme>table).data[target] = (<Scheme>table).data[source]
