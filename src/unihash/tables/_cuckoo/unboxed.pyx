"""Unboxed cuckoo hashing: a key lies in one of two buckets, each a cache line of four slots.

A key takes the first free slot, and goes to its second bucket only when the first is full. So a
bucket's last slot is untouched until the bucket has been full, which shows in its value: VACANT at
first, and 0 once freed. If it is untouched, a lookup has no need of the second bucket.

A batch makes one pass over the first buckets, and then one over the second buckets of the few keys
that are left. Each pass fetches lines well before it reads them.
"""

cimport cython
from libc.stdint cimport int64_t, uint16_t, uint64_t

from unihash._base.cpu cimport instruction_set
from unihash._base.machine cimport lowest_bit, prefetch, prefetch_far
from unihash.tables._cuckoo.bucket_passes cimport (
    Pass,
    Writes,
    first_of,
    has_been_full,
    matches,
    matches_tag,
    read_pass,
    store_pass,
)
from unihash.tables._cuckoo.moves cimport cuckoo_vacate
from unihash.tables._open_addressing cimport NO_SLOT, SlotAccess
from unihash.tables._unboxed.slot cimport AHEAD, BLOCK, VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport (
    KeyValues,
    SlotArray,
    hash_keys,
    home_of_slot,
    move_slot,
    refuse_sum,
)
from unihash.tables._unboxed.undo_log cimport make_room, record


cdef enum:
    WIDTH = 4
    # Buckets in a search for a path. About half are full, so a good family never needs so many.
    SEARCH = 128
    SEARCH_AFTER_FAILURE = 10
    FEW = 4  # keys, which are stored faster one by one
    CROWD = 32  # keys for which room is made together


@cython.final
cdef class CuckooSlots(SlotArray):
    scheme = "cuckoo"
    bucket_size = WIDTH
    functions = 2
    max_load = 0.78  # 20.5 bytes a key, and six lookups in seven end at the first bucket

    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil:
        cdef Slot* bucket = self.slots + WIDTH * homes.first
        cdef unsigned bits = matches(bucket, key)
        if not bits and has_been_full(bucket):
            bucket = self.slots + WIDTH * homes.second
            bits = matches(bucket, key)
        return first_of(bucket, bits) if bits else NULL

    cdef Slot* next_match(self, int64_t tag, Homes homes, size_t* cursor) noexcept nogil:
        """The cursor counts the bits of `matches_tag` that are done, over both buckets."""
        cdef Slot* bucket = self.slots + WIDTH * homes.first
        cdef Slot* second = self.slots + WIDTH * homes.second
        cdef size_t done = cursor[0], skipped = 0
        prefetch(second)
        cdef unsigned bits = matches_tag(bucket, tag) >> done << done
        if not bits and has_been_full(bucket):
            bucket, skipped = second, 2 * WIDTH
            bits = (matches_tag(bucket, tag) << skipped >> done << done) >> skipped
        if not bits:
            return NULL
        cursor[0] = skipped + lowest_bit(bits) + 1
        return first_of(bucket, bits)

    cdef Slot* claim(self, Homes homes) noexcept nogil:
        cdef size_t[2] both = [homes.first, homes.second]
        cdef size_t free = _vacancy(<void*>self, homes.first)
        if free == NO_SLOT:
            free = _vacancy(<void*>self, homes.second)
        if free == NO_SLOT:
            free = cuckoo_vacate(
                SlotAccess(<void*>self, self.buckets, _vacancy, home_of_slot, NULL, move_slot),
                both, 2, WIDTH, SEARCH_AFTER_FAILURE if self.misplaced else SEARCH,
            )
        return NULL if free == NO_SLOT else self.slots + free

    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil:
        return 1 if slot and <size_t>(slot - self.slots) // WIDTH == homes.first else 2

    cdef void fetch(self, Homes homes) noexcept nogil:
        prefetch_far(self.slots + WIDTH * homes.first)
        prefetch_far(self.slots + WIDTH * homes.second)

    cdef Py_ssize_t read_hashed(
        self, const int64_t* keys, size_t count, uint64_t* firsts, const uint64_t* seconds,
        int64_t* values, int64_t* found, uint16_t* missing,
    ) except -1 nogil:
        cdef uint64_t homes[BLOCK + AHEAD]
        cdef int64_t keys_left[BLOCK]
        cdef int64_t values_left[BLOCK]
        cdef int64_t found_left[BLOCK]
        cdef uint16_t left[BLOCK]
        cdef Pass each = Pass(self.slots, firsts, keys, count, &left[0])
        cdef size_t i, at, again = 0, missed = 0
        cdef bint needs_second

        for i in range(read_pass(each, values, found, instruction_set)):
            at = left[i]
            needs_second = has_been_full(each.slots + WIDTH * firsts[at])
            left[again], keys_left[again], missing[missed] = at, keys[at], at
            again += needs_second
            missed += not needs_second
        if not again:
            return missed

        each = Pass(self.slots, &homes[0], &keys_left[0], again, missing + missed)
        second_homes(self, keys_left, left, again, seconds, homes)
        count = read_pass(each, values_left, &found_left[0] if found else NULL, instruction_set)
        for i in range(again):
            values[left[i]] = values_left[i]
        for i in range(again if found else 0):
            found[left[i]] = found_left[i]
        for i in range(count):
            each.left[i] = left[each.left[i]]
        return missed + count

    cdef int store_hashed(
        self, KeyValues pairs, size_t count, uint64_t* firsts, const uint64_t* seconds
    ) except -1 nogil:
        cdef uint64_t homes[BLOCK + AHEAD]
        cdef int64_t keys[BLOCK]
        cdef int64_t values[BLOCK]
        cdef uint16_t left[BLOCK]
        cdef size_t i, at
        if count < FEW:
            if not seconds:
                hash_keys(self.second, pairs.keys, count, homes)
            return SlotArray.store_hashed(self, pairs, count, firsts, seconds if seconds else homes)
        count = self.store_in(firsts, pairs, count, left)
        if not count:
            return 0
        for i in range(count):
            at = left[i]
            keys[i], values[i] = pairs.keys[at], pairs.values[at * pairs.step]
            firsts[i] = firsts[at]

        second_homes(self, keys, left, count, seconds, homes)
        cdef KeyValues rest = KeyValues(&keys[0], &values[0], 1, pairs.adding)
        # In an older file on a fixed function, a key in overflow may have room in its second home.
        if not self.misplaced:
            count = self.store_in(homes, rest, count, left)
        for i in range(0 if self.misplaced else count):
            at = left[i]
            keys[i], values[i] = keys[at], values[at]
            firsts[i], homes[i] = firsts[at], homes[at]

        for i in range((count + CROWD - 1) // CROWD):
            at = CROWD * i
            self.store_crowded(
                KeyValues(&keys[at], &values[at], 1, pairs.adding),
                min(count - at, <size_t>CROWD), firsts + at, homes + at,
            )
        return 0

    cdef Py_ssize_t store_in(
        self, uint64_t* homes, KeyValues pairs, size_t count, uint16_t* left
    ) except -1 nogil:
        """One pass. It lists the keys that it leaves, and returns their count."""
        cdef Slot* changed[BLOCK]
        cdef Slot before[BLOCK]
        cdef Writes job = Writes(pairs.values, pairs.step, pairs.adding, NULL, NULL, 0, 0, NULL)
        cdef size_t i
        if self.undo_log.is_open:
            if not make_room(&self.undo_log, count):
                return self.raise_failure()
            job.changed, job.before = changed, before
        count = store_pass(Pass(self.slots, homes, pairs.keys, count, left), &job, instruction_set)
        for i in range(job.writes):
            record(&self.undo_log, changed[i], before + i, sizeof(Slot))
        if job.overflowing:
            return refuse_sum(self, job.overflowing[0])
        self.size += job.added
        self.version += job.added
        return count

    cdef int store_crowded(
        self, KeyValues pairs, size_t count, const uint64_t* firsts, const uint64_t* seconds
    ) except -1 nogil:
        """Stores keys that the passes have left, whose buckets have as a rule both been full.

        Most need a path of one move. Trying those together overlaps their cache misses. Only a new
        key may move others, as an iteration may be under way while values change.
        """
        cdef int64_t residents[WIDTH * CROWD]
        cdef uint64_t alternatives[WIDTH * CROWD]
        cdef size_t i, j, slot, free
        residents[0] = 0  # the compiler cannot see that `count` is never 0
        for j in range(WIDTH * count):
            residents[j] = self.slots[WIDTH * firsts[j // WIDTH] + j % WIDTH].key
            if residents[j] == VACANT:  # which the family may not take
                residents[j] = pairs.keys[j // WIDTH]
        hash_keys(self.second, residents, WIDTH * count, alternatives)
        for j in range(WIDTH * count):
            prefetch_far(self.slots + WIDTH * alternatives[j])
        for i in range(count):
            if pairs.keys[i] != VACANT and not self.misplaced and not (
                matches(self.slots + WIDTH * firsts[i], VACANT)
                | matches(self.slots + WIDTH * seconds[i], VACANT)
            ):
                for j in range(WIDTH * i, WIDTH * (i + 1)):
                    slot = WIDTH * firsts[i] + j % WIDTH
                    free = _vacancy(<void*>self, alternatives[j])
                    if free != NO_SLOT and self.slots[slot].key == residents[j]:
                        move_slot(<void*>self, slot, free, alternatives[j])
                        break
            self.store(pairs.keys[i], pairs.values[i], pairs.adding, Homes(firsts[i], seconds[i]))
        return self.raise_failure() if self.has_failed else 0


cdef inline int second_homes(
    SlotArray array, const int64_t* keys, const uint16_t* rows, size_t count,
    const uint64_t* known, uint64_t* out,
) except -1 nogil:
    cdef size_t i
    if not known:
        return hash_keys(array.second, keys, count, out)
    for i in range(count):
        out[i] = known[rows[i]]
    return 0


cdef inline size_t _vacancy(void* array, size_t bucket) noexcept nogil:
    cdef Slot* slots = (<SlotArray>array).slots
    cdef unsigned bits = matches(slots + WIDTH * bucket, VACANT)
    return <size_t>(first_of(slots + WIDTH * bucket, bits) - slots) if bits else NO_SLOT
