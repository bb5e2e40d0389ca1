"""Finds the pilots of one level: bucket the keys, and place the largest buckets first.

The slots are a bitmap, so one OR for each key tests all the displacements of a bucket at once.
Nothing is ever moved again, and so a level takes linear time whatever the words are.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport lowest_bit, read64
from unihash._perfect.level_formulas cimport (
    BUMPED,
    SHIFTS,
    Level,
    bucket_in_part,
    home_in_part,
    make_level,
    mix_for_level,
    part_of,
)


cdef enum:
    MAX_BUCKET = 1023  # a larger one is bumped untried: only repeated words make one
    STRIDE = 1 << 22  # keys between checks for Ctrl-C


def place_level(const uint64_t[::1] words not None, depth, parts, part_buckets):
    """The pilots, a 0 or 1 for each slot that tells if it is taken, and the bumped words.

    There must be fewer than 2**32 words, and no other thread may change them.
    """
    cdef Level level = make_level(depth, words.shape[0], parts, part_buckets)
    cdef size_t part, bumped = 0
    cdef uint64_t[::1] grouped = np.empty(words.shape[0], np.uint64)
    cdef uint32_t[::1] starts = np.zeros(level.parts + 2, np.uint32)
    group_by_part(&level, &words[0], &grouped[0], &starts[0])

    cdef _Placer placer = _Placer(level, np.diff(starts[:level.parts + 1]).max())
    pilots = np.zeros(level.parts * level.part_buckets, np.uint8)
    cdef uint8_t[::1] out = pilots
    with nogil:
        for part in range(level.parts):
            placer.sort_into_buckets(&grouped[0] + starts[part], starts[part + 1] - starts[part])
            # The words of the parts that are done make room for the bumped ones.
            bumped += placer.place_buckets(
                part, &out[part * level.part_buckets], &grouped[0] + bumped
            )
            if part % 128 == 127:
                with gil:
                    PyErr_CheckSignals()
    left = np.array(grouped[:bumped])
    grouped = None
    return pilots, np.unpackbits(placer.taken, count=level.slots, bitorder="little"), left


cdef int group_by_part(
    const Level* level, const uint64_t* words, uint64_t* grouped, uint32_t* starts
) except -1:
    """A counting sort, after which part p is grouped[starts[p]:starts[p + 1]]."""
    cdef Level local = level[0]  # in registers
    cdef size_t i, part, stride, strides = local.slots // STRIDE + 1
    for stride in range(strides):
        with nogil:
            for i in range(stride * STRIDE, min((stride + 1) * STRIDE, local.slots)):
                starts[part_of(&local, mix_for_level(&local, words[i])) + 2] += 1
        PyErr_CheckSignals()
    for part in range(local.parts):
        starts[part + 2] += starts[part + 1]
    for stride in range(strides):
        with nogil:
            for i in range(stride * STRIDE, min((stride + 1) * STRIDE, local.slots)):
                part = part_of(&local, mix_for_level(&local, words[i]))
                grouped[starts[part + 1]] = words[i]
                starts[part + 1] += 1
        PyErr_CheckSignals()
    return 0


@cython.final
@cython.internal
@cython.initializedcheck(False)
cdef class _Placer:
    """The bitmap of a level's slots, and room to work on one part at a time."""

    cdef Level level
    cdef uint8_t[::1] taken
    cdef uint64_t[::1] words  # bucket b is words[starts[b]:starts[b + 1]]
    cdef uint32_t[::1] starts, bucket_of, largest_first

    def __cinit__(self, Level level, largest_part):
        self.level = level
        # The slots past the end count as taken, as far as a displaced key or a read can reach.
        self.taken = np.zeros(<size_t>level.slots // 8 + 16, np.uint8)
        self.taken[level.slots // 8 + 1:] = 0xFF
        self.taken[level.slots // 8] = <uint8_t>(0xFF << level.slots % 8)
        self.words = np.empty(largest_part, np.uint64)
        self.bucket_of = np.empty(largest_part, np.uint32)
        self.starts = np.empty(level.part_buckets + 2, np.uint32)
        self.largest_first = np.empty(level.part_buckets, np.uint32)

    cdef void sort_into_buckets(self, const uint64_t* words, size_t count) noexcept nogil:
        cdef Level level = self.level
        cdef uint32_t* starts = &self.starts[0]
        cdef uint32_t* bucket_of = &self.bucket_of[0]
        cdef uint64_t* sorted_words = &self.words[0]
        cdef size_t i
        memset(starts, 0, (level.part_buckets + 2) * sizeof(uint32_t))
        for i in range(count):
            bucket_of[i] = bucket_in_part(&level, mix_for_level(&level, words[i]))
            starts[bucket_of[i] + 2] += 1
        self.order_buckets(starts + 2)
        for i in range(level.part_buckets):
            starts[i + 2] += starts[i + 1]
        for i in range(count):
            sorted_words[starts[bucket_of[i] + 1]] = words[i]
            starts[bucket_of[i] + 1] += 1

    cdef void order_buckets(self, const uint32_t* sizes) noexcept nogil:
        cdef uint32_t places[MAX_BUCKET + 2]
        cdef size_t bucket, rank
        memset(places, 0, sizeof(places))
        for bucket in range(self.level.part_buckets):
            places[MAX_BUCKET + 1 - min(sizes[bucket], MAX_BUCKET)] += 1
        for rank in range(MAX_BUCKET):
            places[rank + 1] += places[rank]
        for bucket in range(self.level.part_buckets):
            rank = MAX_BUCKET - min(sizes[bucket], MAX_BUCKET)
            self.largest_first[places[rank]] = bucket
            places[rank] += 1

    cdef size_t place_buckets(self, size_t part, uint8_t* pilots, uint64_t* bumped) noexcept nogil:
        """Writes the part's pilots and bumped words, and returns the number of those words."""
        cdef Level level = self.level
        cdef size_t i, rank, bucket, size, count = 0
        cdef const uint64_t* words
        for rank in range(level.part_buckets):
            bucket = self.largest_first[rank]
            words = &self.words[0] + self.starts[bucket]
            size = self.starts[bucket + 1] - self.starts[bucket]
            if size == 0:
                break
            pilots[bucket] = place(&level, &self.taken[0], part * level.part_slots, words, size)
            if pilots[bucket] == BUMPED:
                for i in range(size):
                    bumped[count + i] = words[i]
                count += size
        return count


cdef inline uint8_t place(
    const Level* level, uint8_t* taken, uint64_t first_slot, const uint64_t* words, size_t size
) noexcept nogil:
    """Takes the slots of the first way that has room for a bucket, and returns that pilot."""
    cdef uint64_t mixed_hashes[MAX_BUCKET]
    cdef uint64_t homes[MAX_BUCKET]
    cdef uint64_t way, blocked, shift
    cdef size_t i
    if size > MAX_BUCKET:
        return BUMPED
    for i in range(size):
        mixed_hashes[i] = mix_for_level(level, words[i])
    for way in range(256 // SHIFTS):
        blocked = 0
        for i in range(size):
            homes[i] = first_slot + home_in_part(level, mixed_hashes[i], way)
            blocked |= read64(taken + homes[i] // 8) >> homes[i] % 8
        shift = lowest_bit(~blocked | 1ULL << SHIFTS)
        if shift < SHIFTS and way * SHIFTS + shift != BUMPED and take(taken, homes, size, shift):
            return way * SHIFTS + shift
    return BUMPED


cdef inline bint take(
    uint8_t* taken, const uint64_t* homes, size_t size, uint64_t shift
) noexcept nogil:
    """Takes all the slots, or none if two keys of the bucket want the same one."""
    cdef size_t i, j
    cdef uint64_t slot
    for i in range(size):
        slot = homes[i] + shift
        if taken[slot // 8] >> slot % 8 & 1:
            for j in range(i):
                slot = homes[j] + shift
                taken[slot // 8] ^= 1 << slot % 8
            return False
        taken[slot // 8] |= 1 << slot % 8
    return True
