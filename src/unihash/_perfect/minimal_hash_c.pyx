"""The lookups of MinimalPerfectHash. They trust the shapes of the arrays, but not their bytes."""

import numpy as np

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memchr

from unihash._base.address cimport address_of
from unihash._base.cpu cimport instruction_set
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport lowest_bit, read64
from unihash._hashing.function cimport HashFunction
from unihash._inputs.column cimport Column, read_column
from unihash._perfect.level_formulas cimport (
    BLOCK,
    BUMPED,
    MAX_LEVELS,
    Level,
    bucket_of,
    make_level,
    mix_for_level,
    pick_probe,
    slot_of,
)


cdef enum:
    SAMPLE = 32
    STRIDE = 1 << 22  # keys between checks for Ctrl-C

MOST_LEVELS = MAX_LEVELS
SAMPLE_EVERY = SAMPLE


@cython.no_gc_clear
cdef class PerfectLookup:
    def _adopt(self, HashFunction function not None, arrays):
        """Once only, since another thread may be reading the arrays without the GIL."""
        if self._levels is not None:
            raise TypeError(f"a {type(self).__name__} cannot be initialised again")
        self._levels = arrays
        cdef const uint8_t* pilots = <const uint8_t*>address_of(arrays.pilots)
        cdef uint64_t all_slots = 0
        for depth, (slots, parts, part_buckets) in enumerate(arrays.levels):
            self.levels[depth] = make_level(depth, slots, parts, part_buckets)
            self.pilots[depth] = pilots
            pilots += <size_t>(parts * part_buckets)
            all_slots += <uint64_t>slots
        self.depth = len(arrays.levels)
        self.last_words = <const uint64_t*>address_of(arrays.last_words)
        self.last_count = len(arrays.last_words)
        self.spare_count = all_slots + self.last_count - <uint64_t>arrays.size
        self.low_bits = arrays.spares.low_bits
        self.high_bits = 8 * (len(arrays.spares.highs) - 8)
        self.lows = <const uint8_t*>address_of(arrays.spares.lows)
        self.highs = <const uint8_t*>address_of(arrays.spares.highs)
        self.samples = <const uint32_t*>address_of(arrays.spares.samples)
        self.function = function
        self.size = arrays.size

    def __len__(self):
        return self.size

    def __call__(self, key):
        if self.size == 0:
            raise KeyError(key)
        return self.position(self.function.hash_key(key))

    def many(self, keys):
        """Returns `h(key)` for each of `keys`, as a uint64 array."""
        cdef Column column = read_column(keys)
        cdef size_t stop, start = 0
        positions = np.empty(column.length, np.uint64)
        cdef uint64_t* out = <uint64_t*>address_of(positions)
        if column.length and self.size == 0:
            raise KeyError(column.cell(0))
        while start < column.length:
            stop = min(start + (STRIDE if column.objects is None else BLOCK), column.length)
            if column.objects is None:
                with nogil:
                    look_up(self, column, start, stop, out)
            else:
                look_up(self, column, start, stop, out)
            start = stop
            PyErr_CheckSignals()
        return positions

    @cython.final
    cdef uint64_t position(self, uint64_t word) noexcept nogil:
        return self.position_from(0, word)

    @cython.final
    cdef uint64_t position_from(self, size_t depth, uint64_t word) noexcept nogil:
        cdef uint64_t mixed, slot = self.size if depth else 0
        cdef const Level* level
        cdef uint8_t pilot
        while depth < self.depth:
            level = &self.levels[depth]
            mixed = mix_for_level(level, word)
            pilot = self.pilots[depth][bucket_of(level, mixed)]
            if pilot != BUMPED:
                slot += slot_of(level, mixed, pilot)
                break
            slot += level.slots
            depth += 1
        else:
            slot += rank(self.last_words, self.last_count, word)
        return slot if slot < self.size else min(self.spare(slot - self.size), self.size - 1)

    @cython.final
    cdef uint64_t spare(self, uint64_t index) noexcept nogil:
        """Entry `index` of the Elias-Fano list: scans for its 1 from the sample before it."""
        if index >= self.spare_count:
            return 0
        cdef uint64_t ones, window, skip = index % SAMPLE
        cdef uint64_t bit = self.samples[index // SAMPLE] + index - skip
        cdef uint64_t low_at = index * self.low_bits
        cdef uint64_t low = read64(self.lows + low_at // 8) >> low_at % 8
        while bit < self.high_bits:
            window = read64(self.highs + bit // 8) >> bit % 8
            ones = running_counts(window)
            if skip < ones >> 56:
                bit += select(window, ones, skip)
                return (bit - index) << self.low_bits | low & (1ULL << self.low_bits) - 1
            skip -= ones >> 56
            bit += 64 - bit % 8
        return 0

    @cython.final
    cdef void positions(self, const uint64_t* words, size_t count, uint64_t* out) noexcept nogil:
        """For up to BLOCK words: level 0 for all at once, and then the few that it bumps."""
        cdef uint8_t found[BLOCK]
        cdef size_t i
        if self.depth == 0:
            for i in range(count):
                out[i] = self.position(words[i])
            return
        pick_probe(instruction_set)(self.levels[0], self.pilots[0], words, count, found, out)
        cdef const uint8_t* bumped = <const uint8_t*>memchr(found, BUMPED, count)
        while bumped:
            i = bumped - found
            out[i] = self.position_from(1, words[i])
            bumped = <const uint8_t*>memchr(bumped + 1, BUMPED, count - i - 1)


cdef int look_up(
    PerfectLookup lookup, Column keys, size_t start, size_t stop, uint64_t* out
) except -1 nogil:
    cdef uint64_t words[BLOCK]
    cdef size_t size
    while start < stop:
        size = min(stop - start, BLOCK)
        lookup.function.hash_rows(keys, start, size, words, NULL)
        lookup.positions(words, size, out + start)
        start += size
    return 0


cdef inline size_t rank(const uint64_t* words, size_t count, uint64_t word) noexcept nogil:
    """How many of the sorted `words` are less than `word`."""
    cdef size_t low = 0, middle
    while low < count:
        middle = (low + count) // 2
        if words[middle] < word:
            low = middle + 1
        else:
            count = middle
    return low


cdef inline uint64_t running_counts(uint64_t word) noexcept nogil:
    """Byte i of the result counts the ones in the bytes 0 to i of `word`."""
    word -= word >> 1 & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    return (word + (word >> 4) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL


cdef inline uint64_t select(uint64_t word, uint64_t counts, uint64_t skip) noexcept nogil:
    """The place of the 1 in `word` that has `skip` ones below it."""
    # The top bit of a byte is set where its count exceeds `skip`.
    cdef uint64_t exceeding = counts + (127 - skip) * 0x0101010101010101ULL & 0x8080808080808080ULL
    cdef uint64_t byte_start = lowest_bit(exceeding) - 7
    skip -= counts << 8 >> byte_start & 0xFF
    word >>= byte_start
    while skip:
        word &= word - 1
        skip -= 1
    return byte_start + lowest_bit(word)
