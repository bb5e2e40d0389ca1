"""The index of a table's entries: their cached hashes, a scheme, and an overflow area."""

from unihash.tables._growth import seed_for

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from unihash._base.arithmetic cimport mix
from unihash.tables._chaining.boxed cimport overflow_area
from unihash.tables._dict.entries cimport Entries
from unihash.tables._dict.key_hasher cimport KeyHasher, new_options
from unihash.tables._dict.scan cimport SCAN_CAPACITY, SCAN_ENTRIES, ScanScheme
from unihash.tables._dict.scheme cimport NO_ENTRY, CachedHashes, Scheme, hashes_of, prefetch_homes


cdef enum:
    PREFETCH_DISTANCE = 24
    MANY = 64


cdef bint has_equal_hashes(EntryIndex index, uint32_t entry) noexcept:
    cdef const uint32_t* hashes = hashes_of(index.cache, entry)
    cdef uint64_t[2] cursor = [0, 0]
    cdef uint32_t other = next_match(index, hashes, cursor)
    while other != NO_ENTRY:
        if has_hashes(index, other, hashes):
            return True
        other = next_match(index, hashes, cursor)
    return False


@cython.final
@cython.no_gc_clear
cdef class EntryIndex:
    """Once it is made, nothing here runs Python code or starts the collector."""

    cdef uint32_t next_in_overflow(self, const uint32_t* hashes, uint64_t* cursor) noexcept:
        return self.overflow.next_match(hashes, cursor + 1)

    cdef int add_to_overflow(self, uint32_t entry) except -1:
        """Returns 1 if the entry counts as misplaced, and otherwise 0.

        It does not count if a stored entry has the same hashes: then the two keys have one hash(),
        and no draw would separate them. Once many are misplaced, that is not worth a search.
        """
        if self.overflow is None:
            self.overflow = overflow_area(self.cache, self.scheme.entry_limit)
        cdef bint is_misplaced = self.misplaced >= MANY or not has_equal_hashes(self, entry)
        self.overflow.insert(entry)
        self.misplaced += is_misplaced
        return is_misplaced

    cdef bint has_many_twins(self, uint32_t entry) noexcept:
        """Whether the scheme has enough entries with these hashes. A chain would take thousands."""
        cdef const uint32_t* hashes = hashes_of(self.cache, entry)
        cdef uint64_t cursor = 0
        cdef size_t twins = 0
        cdef uint32_t other
        while twins < FEW_TWINS and (other := self.scheme.next_match(hashes, &cursor)) != NO_ENTRY:
            twins += has_hashes(self, other, hashes)
        return twins == FEW_TWINS

    cdef int copy_from(self, EntryIndex model, size_t entries) except -1:
        """Takes the contents of an index of the same shape that has no overflow area."""
        if entries:
            self.cache.reserve(entries)
            memcpy(self.cache.data, model.cache.data, entries * self.cache.width * sizeof(uint32_t))
        return self.scheme.copy_from(model.scheme, entries)

    cdef int fill(self, Entries entries, CachedHashes source) except -1:
        """Places all the entries afresh, by the numbers that they will have once compacted."""
        cdef size_t i, count = 0, width = self.cache.width
        self.cache.reserve(min(entries.room, self.scheme.entry_limit))
        if entries.size < entries.used:
            for i in range(entries.first, entries.used):
                if entries.items[i].key != NULL:
                    copy_hashes(hashes_of(source, i), hashes_of(self.cache, count), width)
                    count += 1
        elif entries.size:
            count = entries.size
            memcpy(self.cache.data, source.data, count * width * sizeof(uint32_t))
        return self.place_all(count)

    cdef int place_all(self, size_t count) except -1:
        """Places the first `count` entries of the cache afresh."""
        cdef Scheme scheme = self.scheme
        cdef size_t i
        scheme.clear()
        self.overflow, self.misplaced = None, 0
        for i in range(count):
            if i + PREFETCH_DISTANCE < count:
                prefetch_homes(scheme, hashes_of(self.cache, i + PREFETCH_DISTANCE))
            add(self, i)
        if self.misplaced:
            self.take_fingerprint(count, None)
        return 0

    cdef object nbytes(self):
        total = (
            self.cache.room * self.cache.width * sizeof(uint32_t)
            + self.scheme.nbytes()
            + (0 if self.overflow is None else self.overflow.nbytes())
            + (0 if self.by_value is None else self.by_value.nbytes())
        )
        if self.scans:  # on functions that all such tables share
            return total
        return total + sum([function.__sizeof__() for function in self.hasher.functions])

    cdef void take_fingerprint(self, size_t count, Entries entries) noexcept:
        """Digests the hashes of the first `count` entries, skipping the holes in `entries`."""
        cdef size_t i, j
        self.fingerprint = 0
        for i in range(count):
            if entries is None or entries.items[i].key != NULL:
                for j in range(self.cache.width):
                    self.fingerprint = mix(self.fingerprint + 1) ^ hashes_of(self.cache, i)[j]


cdef EntryIndex index_on(
    KeyHasher hasher, Scheme scheme, size_t buckets, size_t capacity, size_t entry_limit
):
    cdef EntryIndex index = EntryIndex.__new__(EntryIndex)
    index.hasher, index.scheme, index.capacity = hasher, scheme, capacity
    index.cache = CachedHashes.__new__(CachedHashes)
    index.cache.width = hasher.width
    scheme.allocate(index.cache, buckets, hasher.scaled, entry_limit)
    return index


cdef EntryIndex new_index(KeyHasher hasher, size_t buckets, size_t capacity):
    """An index on the table's own scheme, for `fill` or `copy_from`."""
    options = hasher.options
    scheme = options.config.spec.new_scheme(seed_for(options.seed, hasher.draw, 0))
    # Holes take numbers too, and a table lets them be a third of its keys or 32.
    return index_on(hasher, <Scheme?>scheme, buckets, capacity, capacity + capacity // 2 + 64)


cdef EntryIndex new_scan(KeyHasher hasher):
    """An empty index for a tiny table, with the hasher of `blank_index`."""
    cdef Scheme scheme = ScanScheme.__new__(ScanScheme)
    cdef EntryIndex index = index_on(hasher, scheme, 1, SCAN_CAPACITY, SCAN_ENTRIES)
    index.scans = True
    index.scheme.clear()
    return index


cdef EntryIndex blank_index(object config):
    """The index that the empty tables of a shared config have. It has room for no key."""
    cdef EntryIndex index = config.blank_index
    if index is None:
        buckets, _ = config.size_for(MIN_CAPACITY)
        index = new_scan(KeyHasher(new_options(config, config.family, 0), buckets, 0))
        index.capacity, config.blank_index = 0, index
    return index
