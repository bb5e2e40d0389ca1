"""StringSlots: the cuckoo slots of a StrTable, whose words are handles of records in an arena.

A lookup matches tags in the slots, and compares bytes only with the record that a match names. A
new string first gets a record, and from then on its handle is stored and moved as an int key is.
"""

import numpy as np

from unihash._inputs.string_array import of_buffers
from unihash._inputs.strings import at_addresses
from unihash.tables._unboxed.passes import arrays_of

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport bit_length, prefetch
from unihash._base.utf8 cimport is_utf8
from unihash._inputs.strings cimport string_of
from unihash.tables._cuckoo.bucket_passes cimport first_of, has_been_full, matches_tag
from unihash.tables._cuckoo.unboxed cimport WIDTH, CuckooSlots
from unihash.tables._unboxed.arena cimport (
    Arena,
    Record,
    Records,
    fetch_record,
    header_bytes,
    holds,
    kind_of,
    record_of,
)
from unihash.tables._unboxed.slot cimport OFFSET_BITS, TAG_MASK, VACANT, Slot
from unihash.tables._unboxed.slot_array cimport BLOCK, Homes, KeyValues, SlotArray
from unihash.tables._unboxed.string_hashes cimport StringBlock, StringHashes, read_records


cdef enum:
    RECORDS_AHEAD = 24
    CACHED_BYTES = 1 << 18  # a smaller arena is not worth prefetching
    NO_ROW = 0xFFFF


@cython.final
cdef class StringSlots(CuckooSlots):
    """Arrays that follow one another as a table grows share one `arena`."""

    def __init__(self, *args, Arena arena=None):
        self.arena = Arena() if arena is None else arena
        self.overflow_handles = {self.key_of(handle): handle for handle in self.overflow}
        CuckooSlots.__init__(self)

    def sibling(self, draw, buckets, arrays=None, overflow=None):
        cdef StringSlots other = StringSlots(
            self.family, self.seed, draw, buckets, arrays, overflow, arena=self.arena
        )
        other.dead = self.dead
        return other

    def trimmed(self):
        if self.dead:
            return compacted(self)
        if self.arena.nbytes > self.arena.records.used:
            self.arena.resize(self.arena.records.used)
        return self

    def keys_of(self, words):
        cdef StringBlock block
        cdef size_t size, count = len(words), done = 0
        spans = np.empty((2, count), np.int64)
        cdef const int64_t* handles = <const int64_t*>address_of(words)
        cdef size_t* starts = <size_t*>address_of(spans)
        with nogil:
            while done < count:
                size = min(count - done, <size_t>BLOCK)
                read_records(self.arena.records, handles + done, size, &block)
                memcpy(starts + done, block.starts, size * sizeof(size_t))
                memcpy(starts + count + done, block.stops, size * sizeof(size_t))
                done += size
        data, offsets = at_addresses(spans[0], spans[1], False, self.arena).packed()
        return of_buffers(data, offsets, words & (1 << <object>OFFSET_BITS) != 0)

    @property
    def nbytes(self):
        return SlotArray.nbytes.__get__(self) + self.arena.nbytes

    def check(self):
        """Raises unless the records are whole, and a search for each finds its own handle."""
        handles = arrays_of(self)[0]
        cdef const int64_t* words = <const int64_t*>address_of(handles)
        cdef size_t start, count = len(handles), accounted = self.dead
        for start in range(0, count, BLOCK):
            accounted += check_records(self, words + start, min(count - start, <size_t>BLOCK))
            PyErr_CheckSignals()
        if accounted != self.arena.records.used:
            raise AssertionError("the keys do not fill their arena")

    cdef int draw_functions(self) except -1:
        self.hashes = StringHashes(self.family, self.seed, self.draw, self.buckets, self.capacity)
        self.first = self.hashes.of_handles(self.arena, 0)
        self.second = self.hashes.of_handles(self.arena, 1)
        self.is_compiled = self.hashes.is_compiled
        return 0

    cdef object key_of(self, int64_t word):
        cdef Record record = record_of(self.arena.records, word)
        return string_of(kind_of(word), record.data, record.size)

    cdef int take_over(
        self, SlotArray source, int64_t* words, const int64_t* values, size_t count
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef size_t i
        read_records(self.arena.records, words, count, &strings)
        self.hashes.hash_block(&strings, count, lookup.firsts, lookup.seconds, lookup.tags)
        for i in range(count):  # another draw has other tags
            words[i] = words[i] & ~TAG_MASK | lookup.tags[i]
        cdef KeyValues pairs = KeyValues(words, values, 1, False)
        return self.store_hashed(pairs, count, lookup.firsts, lookup.seconds)

    cdef SlotArray reclaimed(self):
        # The bytes that were removed pay for copying the rest, and the slots.
        if self.dead <= self.arena.records.used - self.dead + self.slot_count:
            return self
        try:
            return compacted(self)
        except MemoryError:  # which is no reason to refuse a removal
            return self

    cdef int remove(self, int64_t key, Homes homes) except -1 nogil:
        cdef size_t size = record_of(self.arena.records, key).size
        cdef bint was_there = SlotArray.remove(self, key, homes)
        self.dead += header_bytes(size) + size if was_there else 0
        return was_there

    cdef int set_overflow(self, object key, object value) except -1:
        string = self.key_of(key)
        SlotArray.set_overflow(self, key, value)
        if value is None:
            self.overflow_handles.pop(string, None)
        else:
            self.overflow_handles[string] = key
        return 0

    cdef SlotArray begin(self, size_t count):
        self.dead_before = self.dead
        self.used_before, self.room_before = self.arena.records.used, self.arena.nbytes
        return SlotArray.begin(self, count)

    cdef int roll_back(self) except -1:
        SlotArray.roll_back(self)
        if not self.overflow_count:
            self.overflow_handles.clear()
        self.dead, self.arena.records.used = self.dead_before, self.used_before
        if self.arena.nbytes > self.room_before:
            self.arena.resize(self.room_before)
        return 0

    cdef int64_t search(
        self, const uint8_t* data, size_t size, int64_t tag, Homes homes, int64_t* value
    ) except? -1 nogil:
        cdef Slot* bucket = self.slots + WIDTH * homes.first
        prefetch(self.slots + WIDTH * homes.second)
        cdef Slot* slot = search_bucket(self.arena.records, bucket, data, size, tag)
        if not slot and has_been_full(bucket):
            bucket = self.slots + WIDTH * homes.second
            slot = search_bucket(self.arena.records, bucket, data, size, tag)
        if slot:
            value[0] = slot.value
            return slot.key
        return search_overflow(self, kind_of(tag), data, size, value) if self.misplaced else VACANT

    cdef Py_ssize_t look_up(
        self, const StringBlock* strings, size_t count, Lookup* lookup, int64_t* values,
        uint16_t* missing,
    ) except -1 nogil:
        cdef int64_t* handles = lookup.handles
        cdef size_t i, listed = 0
        self.hashes.hash_block(strings, count, lookup.firsts, lookup.seconds, lookup.tags)
        cdef size_t missed = self.read_hashed(
            lookup.tags, count, lookup.firsts, lookup.seconds, values, handles, missing
        )
        for i in range(missed):
            handles[missing[i]] = VACANT
        for i in range(count):  # for now, the rows whose tags have matched
            missing[listed] = i
            listed += handles[i] != VACANT or self.misplaced != 0
        if not confirm(self, strings, lookup, values, missing, listed) and not missed:
            return 0
        missed = 0
        for i in range(count):
            missing[missed] = i
            missed += handles[i] == VACANT
        return missed

    cdef int intern(
        self, const StringBlock* strings, Lookup* lookup, const uint16_t* missing, size_t missed,
        uint16_t* twins,
    ) except -1 nogil:
        # The rows of the new strings, by their tags, with linear probing at a load of 1/8 at most.
        cdef uint16_t seen[8 * BLOCK]
        cdef size_t i, row, at, size, mask = (8 << bit_length(max(missed, <size_t>1) - 1)) - 1
        cdef const uint8_t* data
        cdef int64_t tag, handle
        memset(seen, 0xFF, (mask + 1) * sizeof(uint16_t))
        for i in range(missed):
            row = missing[i]
            data, size = <uint8_t*>strings.starts[row], strings.stops[row] - strings.starts[row]
            tag = lookup.tags[row]
            at = tag >> OFFSET_BITS + 1 & mask
            while seen[at] != NO_ROW:
                handle = lookup.handles[seen[at]]
                if handle & TAG_MASK == tag and holds(self.arena.records, handle, data, size):
                    break
                at = at + 1 & mask
            else:
                handle = tag | self.arena.append(strings.kinds[row], data, size)
                seen[at] = row
            lookup.handles[row], twins[i] = handle, seen[at]
        return 0


def into_strings(StringSlots array not None):
    """The keys of an array that only `factorize` has changed, by their codes. It uses it up."""
    is_bytes = np.zeros(array.size, np.bool_)
    cdef uint8_t* flags = <uint8_t*>address_of(is_bytes)
    cdef size_t i
    for i in range(array.slot_count):
        if kind_of(array.slots[i].key) == BYTES:  # which VACANT is not
            flags[array.slots[i].value] = True
    for handle, code in array.overflow.items():
        is_bytes[code] = kind_of(handle) == BYTES
    return of_buffers(*array.arena.into_column(array.size), is_bytes)


cdef inline Slot* search_bucket(
    Records records, Slot* bucket, const uint8_t* data, size_t size, int64_t tag
) noexcept nogil:
    cdef unsigned bits = matches_tag(bucket, tag)
    while bits:
        if holds(records, first_of(bucket, bits).key, data, size):
            return first_of(bucket, bits)
        bits &= bits - 1
    return NULL


cdef int64_t search_overflow(
    StringSlots array, unsigned kind, const uint8_t* data, size_t size, int64_t* value
) except? -1 with gil:
    handle = array.overflow_handles.get(string_of(kind, data, size))
    if handle is None:
        return VACANT
    value[0] = array.overflow[handle]
    return handle


cdef bint confirm(
    StringSlots array, const StringBlock* strings, Lookup* lookup, int64_t* values,
    const uint16_t* rows, size_t count,
) except -1 nogil:
    """Compares strings with the records of their handles. Returns whether any differed."""
    cdef Records records = array.arena.records
    cdef int64_t* handles = lookup.handles
    cdef const uint8_t* data
    cdef size_t i, row, size
    cdef bint any_differed = False
    cdef size_t to_fetch = count if records.used > CACHED_BYTES else 0
    for i in range(min(to_fetch, <size_t>RECORDS_AHEAD)):
        fetch_record(records, handles[rows[i]], strings.stops[rows[i]] - strings.starts[rows[i]])
    for i in range(count):
        if i + RECORDS_AHEAD < to_fetch:
            row = rows[i + RECORDS_AHEAD]
            fetch_record(records, handles[row], strings.stops[row] - strings.starts[row])
        row = rows[i]
        data, size = <uint8_t*>strings.starts[row], strings.stops[row] - strings.starts[row]
        if handles[row] == VACANT or not holds(records, handles[row], data, size):
            any_differed = True
            handles[row] = array.search(
                data, size, lookup.tags[row], Homes(lookup.firsts[row], lookup.seconds[row]),
                values + row,
            )
    return any_differed


cdef Py_ssize_t check_records(StringSlots array, const int64_t* handles, size_t count) except -1:
    """Returns the bytes that they take."""
    cdef StringBlock strings
    cdef Lookup lookup
    cdef int64_t values[BLOCK]
    cdef uint16_t missing[BLOCK]
    cdef size_t i, size, total = 0
    read_records(array.arena.records, handles, count, &strings)
    for i in range(count):
        size = strings.stops[i] - strings.starts[i]
        if strings.starts[i] != (
            <size_t>array.arena.records.data + (handles[i] & ~TAG_MASK) + header_bytes(size)
        ):
            raise AssertionError("a key lies outside the arena")
        if strings.kinds[i] != BYTES and not is_utf8(<uint8_t*>strings.starts[i], size, True):
            raise AssertionError("a key is not UTF-8")
        total += header_bytes(size) + size
    array.look_up(&strings, count, &lookup, values, missing)
    for i in range(count):
        if lookup.handles[i] != handles[i]:
            raise AssertionError("a key is stored twice, or where no lookup finds it")
    return total


cdef StringSlots compacted(StringSlots source):
    """The same layout around a new arena, which has only the keys that are stored."""
    cdef Records records = source.arena.records
    cdef Arena arena = Arena()
    arena.resize(records.used - source.dead)
    arrays = source.copied_arrays()
    cdef Slot* slots = <Slot*>address_of(arrays["slots"])
    cdef size_t i
    with nogil:
        for i in range(source.slot_count):
            if i + RECORDS_AHEAD < source.slot_count:
                fetch_record(records, slots[i + RECORDS_AHEAD].key, 32)
            if slots[i].key != VACANT:
                slots[i].key = moved(records, slots[i].key, arena)
    overflow = {moved(records, handle, arena): value for handle, value in source.overflow.items()}
    cdef StringSlots array = StringSlots(
        source.family, source.seed, source.draw, source.buckets, arrays, overflow, arena=arena
    )
    array.size, array.version = source.size, source.version + 1
    array.rehash_policy = source.rehash_policy
    return array


cdef inline int64_t moved(Records records, int64_t handle, Arena arena) except -1 nogil:
    cdef Record record = record_of(records, handle)
    return handle & TAG_MASK | arena.append(BYTES, record.data, record.size)
