"""Cuckoo hashing for IntTable: a key lies in one of two buckets, each a cache line of four slots.

A key takes the first free slot, and goes to its second bucket only when the first is full. So a
bucket's last slot is untouched until the bucket has been full, which shows in its value: VACANT at
first, and 0 once freed. If it is untouched, a lookup has no need of the second bucket.

A batch makes one pass over the first buckets, with no branch that depends on the keys, and then
one over the second buckets of the few keys that are left.
"""

cimport cython
from libc.stdint cimport int64_t, uint16_t, uint64_t

from unihash._machine cimport lowest_bit, prefetch_far
from unihash.tables._int_layout cimport (
    AHEAD,
    BLOCK,
    VACANT,
    Block,
    Homes,
    Layout,
    Pairs,
    Slot,
    hash_keys,
    home_of_slot,
    move_slot,
    sum_for,
)
from unihash.tables._moves cimport NO_SLOT, Slots, cuckoo_vacate


cdef enum:
    WIDTH = 4
    # Buckets in a search for a path. Under half are full, so a good family never needs these.
    SEARCH = 128
    SEARCH_AFTER_FAILURE = 10
    FEW = 4  # keys, for which one pass is quicker than two


cdef inline unsigned matches(const Slot* bucket, int64_t key) noexcept nogil:
    """Bit i says that slot i holds `key`."""
    return (
        (bucket[0].key == key) + 2 * (bucket[1].key == key)
        + 4 * (bucket[2].key == key) + 8 * (bucket[3].key == key)
    )


cdef inline Slot* first_of(Slot* bucket, unsigned bits) noexcept nogil:
    """The first of the slots in `bits`; the last slot if there is none."""
    return bucket + lowest_bit(bits | 8)


cdef inline Slot* either(bint condition, Slot* if_true, Slot* if_false) noexcept nogil:
    """With no branch, which the compiler would make of a conditional expression."""
    return <Slot*>(<size_t>if_false ^ ((<size_t>if_false ^ <size_t>if_true) & -<size_t>condition))


cdef inline bint has_been_full(const Slot* bucket) noexcept nogil:
    return (bucket[3].key ^ VACANT) | (bucket[3].value ^ VACANT) != 0


cdef inline void fetch_first(const Slot* slots, uint64_t* homes, size_t count) noexcept nogil:
    """Starts a pass, and pads `homes` so that the pass can always look AHEAD."""
    cdef size_t i
    for i in range(min(count, <size_t>AHEAD)):
        prefetch_far(slots + WIDTH * homes[i])
        homes[max(count, <size_t>AHEAD) + i] = 0


@cython.final
cdef class CuckooLayout(Layout):
    scheme = "cuckoo"
    bucket_size = WIDTH
    functions = 2
    max_load = 0.78  # 20.5 bytes a key, and five lookups in six end at the first bucket

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        cdef Slot* bucket = self.slots + WIDTH * homes.first
        cdef unsigned bits = matches(bucket, key)
        if not bits and has_been_full(bucket):
            bucket = self.slots + WIDTH * homes.second
            bits = matches(bucket, key)
        return first_of(bucket, bits) if bits else NULL

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        cdef size_t[2] both = [homes.first, homes.second]
        cdef size_t free = _vacancy(<void*>self, homes.first)
        if free == NO_SLOT:
            free = _vacancy(<void*>self, homes.second)
        if free == NO_SLOT:
            free = cuckoo_vacate(
                Slots(<void*>self, self.buckets, _vacancy, home_of_slot, NULL, move_slot),
                both, 2, WIDTH, SEARCH_AFTER_FAILURE if self.misplaced else SEARCH,
            )
        return NULL if free == NO_SLOT else self.slots + free

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        return 1 if slot and <size_t>(slot - self.slots) // WIDTH == homes.first else 2

    cdef void fetch(self, const Block* block, size_t i) noexcept nogil:
        prefetch_far(self.slots + WIDTH * block.first[i])
        prefetch_far(self.slots + WIDTH * block.second[i])

    cdef Py_ssize_t read_block(
        self, const int64_t* keys, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        cdef uint64_t homes[BLOCK + AHEAD]
        cdef int64_t keys_left[BLOCK]
        cdef uint16_t left[BLOCK]
        cdef Slot* slots = self.slots
        cdef Slot* bucket
        cdef size_t i, missed = 0, count_left = 0
        cdef unsigned bits
        cdef bint is_missing, looks_on
        cdef int64_t key

        hash_keys(self.first, keys, count, homes)
        fetch_first(slots, homes, count)
        for i in range(count):
            prefetch_far(slots + WIDTH * homes[i + AHEAD])
            key, bucket = keys[i], slots + WIDTH * homes[i]
            bits = matches(bucket, key)
            values[i] = first_of(bucket, bits).value
            is_missing = (bits == 0) | (key == VACANT)
            looks_on = is_missing & has_been_full(bucket)
            left[count_left], keys_left[count_left], missing[missed] = i, key, i
            count_left += looks_on
            missed += is_missing - looks_on

        hash_keys(self.second, keys_left, count_left, homes)
        fetch_first(slots, homes, count_left)
        for i in range(count_left):
            prefetch_far(slots + WIDTH * homes[i + AHEAD])
            key, bucket = keys_left[i], slots + WIDTH * homes[i]
            bits = matches(bucket, key)
            values[left[i]] = first_of(bucket, bits).value
            missing[missed] = left[i]
            missed += (bits == 0) | (key == VACANT)
        return missed

    cdef int store_block(self, Pairs pairs, size_t count) except -1 nogil:
        cdef uint64_t homes[BLOCK + AHEAD]
        cdef uint64_t seconds[BLOCK + AHEAD]
        cdef int64_t keys_left[BLOCK]
        cdef uint16_t left[BLOCK]
        cdef Slot* slots = self.slots
        cdef Slot* bucket
        cdef Slot* slot
        cdef Slot discard
        cdef size_t i, added = 0, count_left = 0
        cdef bint is_left, is_noted = self.journal.is_open
        cdef unsigned bits
        cdef int64_t key, value

        if count < FEW:
            return Layout.store_block(self, pairs, count)
        hash_keys(self.first, pairs.keys, count, homes)
        fetch_first(slots, homes, count)
        for i in range(count):
            prefetch_far(slots + WIDTH * homes[i + AHEAD])
            key, value = pairs.keys[i], pairs.values[i * pairs.step]
            bucket = slots + WIDTH * homes[i]
            bits = matches(bucket, key)
            if key == VACANT:
                slot, is_left = &discard, True
            elif bits:
                slot, is_left = first_of(bucket, bits), False
                if pairs.adding:
                    value = sum_for(key, slot.value, value)
            else:
                is_left = has_been_full(bucket)
                slot = either(is_left, &discard, first_of(bucket, matches(bucket, VACANT)))
                added += not is_left
            if is_noted and not is_left and not self.may_write(slot, sizeof(Slot)):
                return self.raise_failure()
            slot.key, slot.value = key, value
            left[count_left], keys_left[count_left] = i, key
            count_left += is_left
        self.size += added
        self.version += added

        # All repeats of a key that is left are left too, so they still come in their order.
        hash_keys(self.second, keys_left, count_left, seconds)
        fetch_first(slots, seconds, count_left)
        for i in range(count_left):
            prefetch_far(slots + WIDTH * seconds[i + AHEAD])
            value = pairs.values[left[i] * pairs.step]
            self.store(keys_left[i], value, pairs.adding, Homes(homes[left[i]], seconds[i]))
        return 0


cdef size_t _vacancy(void* layout, size_t bucket) noexcept nogil:
    cdef unsigned bits = matches((<Layout>layout).slots + WIDTH * bucket, VACANT)
    return WIDTH * bucket + lowest_bit(bits) if bits else NO_SLOT
