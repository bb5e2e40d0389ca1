"""The key kind of strings, whose words are handles of records in an arena.

A lookup matches tags in the slots, and compares bytes only with the record that a match names. A
new string first gets a record, and from then on its handle is stored and moved as an int key is.
"""

import numpy as np

from unihash._inputs.string_array import of_buffers
from unihash._inputs.strings import at_addresses
from unihash.tables._unboxed.passes import arrays_of

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._base.machine cimport bit_length, read64
from unihash._base.unbox cimport Span, bytes_of
from unihash._base.utf8 cimport is_utf8
from unihash._inputs.strings cimport string_of
from unihash.tables._unboxed.keys.arena cimport (
    Arena,
    Record,
    Records,
    fetch_record,
    header_bytes,
    holds,
    kind_of,
    record_of,
)
from unihash.tables._unboxed.keys.kind cimport KeyKind
from unihash.tables._unboxed.keys.string_hashes cimport StringBlock, StringHashes, read_records
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot cimport BLOCK, OFFSET_BITS, TAG_MASK, VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray


cdef enum:
    RECORDS_AHEAD = 48
    CACHED_BYTES = 1 << 18  # a smaller arena is not worth prefetching
    NO_ROW = 0xFFFF


cdef class StringKind(KeyKind):
    """Arrays that follow one another as a table grows share one `arena`."""

    def __cinit__(self, Arena arena=None, size_t dead=0):
        self.arena, self.dead, self.has_handles = Arena() if arena is None else arena, dead, True

    def attach(self, SlotArray array not None):
        self.overflow_handles = {self.key_of(handle): handle for handle in array.overflow}
        self.hashes = StringHashes(
            array.family, array.seed, array.draw, array.buckets, array.capacity, array.functions,
            self.view,
        )
        array.first = self.hashes.of_handles(self.arena, 0)
        array.second = self.hashes.of_handles(self.arena, 1) if array.functions == 2 else None
        array.is_compiled = self.hashes.is_compiled

    def sibling(self):
        return StringKind(self.arena, self.dead)

    def emptied(self):
        return StringKind()

    def trimmed(self, SlotArray array not None):
        if self.dead:
            return compacted(self, array)
        self.arena.trim()
        return array

    def saved(self, SlotArray array not None):
        if self.dead:  # a key that was removed must not reach the file
            array = compacted(self, array)
        return array, {"arena": (<StringKind>array.keys).arena.as_array()}

    def restored(self, state):
        return StringKind(Arena(state.array("arena", np.uint8), state.mapped))

    def keys_of(self, words):
        cdef StringBlock block
        cdef size_t i, size, count = len(words), done = 0
        spans = np.empty((2, count), np.int64)
        cdef const int64_t* handles = <const int64_t*>address_of(words)
        cdef size_t* starts = <size_t*>address_of(spans)
        for i in range(count if self.arena.is_unchecked else 0):
            self.arena.key_of(handles[i])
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
        return self.arena.nbytes

    def check(self, SlotArray array not None):
        """Raises unless the records are whole, and a search for each finds its own handle."""
        handles = arrays_of(array)[0]
        cdef const int64_t* words = <const int64_t*>address_of(handles)
        cdef size_t start, count = len(handles), accounted = self.dead
        for start in range(0, count, BLOCK):
            size = min(count - start, <size_t>BLOCK)
            accounted += check_records(self, array, words + start, size)
            PyErr_CheckSignals()
        if accounted != self.arena.records.used:
            raise AssertionError("the keys do not fill their arena")

    cdef StringKind around(self, Arena arena, object slots, dict overflow):
        return StringKind(arena)

    cdef bint locate(
        self, object array, ReaderWriterLock lock, object key, Slot* item, Homes* homes
    ) except -1:
        cdef Span span
        tag = self.hashes.hash_one(key, kind_of_key(key), homes)
        _owner = bytes_of(key, &span)
        lock.await_writer()
        item.key = search(self, <SlotArray>array, span.data, span.size, tag, homes[0], &item.value)
        return item.key != VACANT

    cdef object key_of(self, int64_t word):
        return self.arena.key_of(word)

    cdef int rehash(
        self, int64_t* handles, size_t count, uint64_t* firsts, uint64_t* seconds
    ) except -1 nogil:
        cdef StringBlock strings
        cdef int64_t tags[BLOCK]
        cdef size_t i
        read_records(self.arena.records, handles, count, &strings)
        self.hashes.hash_block(&strings, count, firsts, seconds, tags)
        for i in range(count):  # another draw has other tags
            handles[i] = handles[i] & ~TAG_MASK | tags[i]
        return 0

    cdef void note_removal(self, int64_t word) noexcept nogil:
        cdef size_t size = record_of(self.arena.records, word).size
        self.dead += header_bytes(self.arena.records, size) + size

    cdef int note_overflow(self, int64_t word, bint is_there) except -1:
        if is_there:
            self.overflow_handles[self.key_of(word)] = word
        else:
            self.overflow_handles.pop(self.key_of(word), None)
        return 0

    cdef bint is_wasteful(self, size_t slot_count) noexcept:
        # The bytes that were removed pay for copying the rest, and the slots.
        return self.dead > self.arena.records.used - self.dead + slot_count

    cdef void begin(self) noexcept:
        self.dead_before = self.dead
        self.used_before, self.room_before = self.arena.records.used, self.arena.nbytes

    cdef int roll_back(self, dict overflow) except -1:
        if not overflow:
            self.overflow_handles.clear()
        self.dead, self.arena.records.used = self.dead_before, self.used_before
        if self.arena.nbytes > self.room_before:
            self.arena.resize(self.room_before)
        return 0

    cdef Py_ssize_t look_up(
        self, SlotArray array, const StringBlock* strings, size_t count, Lookup* lookup,
        int64_t* values, uint16_t* missing,
    ) except -1 nogil:
        cdef int64_t* handles = lookup.handles
        cdef size_t i, listed = 0
        self.hashes.hash_block(strings, count, lookup.homes.first, lookup.homes.second, lookup.tags)
        cdef size_t missed = array.read_hashed(
            lookup.tags, count, lookup.homes.first, lookup.homes.second, values, handles, missing
        )
        if not missed and all_hold(self.arena.records, strings, handles, count):
            return 0
        for i in range(missed):
            handles[missing[i]] = VACANT
        for i in range(count):  # for now, the rows whose tags have matched
            missing[listed] = i
            listed += handles[i] != VACANT or array.misplaced != 0
        if not confirm(self, array, strings, lookup, values, missing, listed) and not missed:
            return 0
        missed = 0
        for i in range(count):
            missing[missed] = i
            missed += handles[i] == VACANT
        return missed

    cdef int intern(
        self, const StringBlock* strings, Lookup* lookup, const uint16_t* missing, size_t missed,
        uint16_t* earliest,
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
            lookup.handles[row], earliest[i] = handle, seen[at]
        return 0


def into_strings(SlotArray array not None):
    """The keys of an array that only `factorize` has changed, by their codes. It uses it up."""
    is_bytes = np.zeros(array.size, np.bool_)
    cdef uint8_t* flags = <uint8_t*>address_of(is_bytes)
    cdef size_t i
    for i in range(array.slot_count):
        if kind_of(array.slots[i].key) == BYTES:  # which VACANT is not
            flags[array.slots[i].value] = True
    for handle, code in array.overflow.items():
        is_bytes[code] = kind_of(handle) == BYTES
    return of_buffers(*(<StringKind?>array.keys).arena.into_column(array.size), is_bytes)


cdef inline int64_t search(
    StringKind keys, SlotArray array, const uint8_t* data, size_t size, int64_t tag, Homes homes,
    int64_t* value,
) except? -1 nogil:
    """The handle of a stored key, or VACANT."""
    cdef size_t cursor = 0
    cdef Slot* slot = array.next_match(tag, homes, &cursor)
    while slot and not holds(keys.arena.records, slot.key, data, size):
        slot = array.next_match(tag, homes, &cursor)
    if slot:
        value[0] = slot.value
        return slot.key
    if not array.misplaced:
        return VACANT
    return search_overflow(keys, array, kind_of(tag), data, size, value)


cdef int64_t search_overflow(
    StringKind keys, SlotArray array, unsigned kind, const uint8_t* data, size_t size,
    int64_t* value,
) except? -1 with gil:
    handle = keys.overflow_handles.get(string_of(kind, data, size))
    if handle is None:
        return VACANT
    value[0] = array.overflow[handle]
    return handle


cdef inline bint all_hold(
    Records records, const StringBlock* strings, const int64_t* handles, size_t count
) noexcept nogil:
    """A shortcut for short records of one width: whether each string is that of its handle."""
    cdef size_t i, width = records.width
    cdef size_t last = records.used - width, to_fetch = count if records.used > CACHED_BYTES else 0
    cdef const uint8_t* ours
    cdef const uint8_t* theirs
    cdef uint64_t differences = 0
    if not 8 <= width <= min(records.used, <size_t>24):
        return False
    for i in range(min(to_fetch, <size_t>RECORDS_AHEAD)):
        fetch_record(records, handles[i], width - 1)
    for i in range(count):
        if i + RECORDS_AHEAD < to_fetch:
            fetch_record(records, handles[i + RECORDS_AHEAD], width - 1)
        ours = records.data + min(<size_t>(handles[i] & ~TAG_MASK), last)
        theirs = <const uint8_t*>strings.starts[i]
        differences |= read64(ours) ^ read64(theirs)
        differences |= read64(ours + width - 8) ^ read64(theirs + width - 8)
        if width > 16:
            differences |= read64(ours + 8) ^ read64(theirs + 8)
    return not differences


cdef bint confirm(
    StringKind keys, SlotArray array, const StringBlock* strings, Lookup* lookup, int64_t* values,
    const uint16_t* rows, size_t count,
) except -1 nogil:
    """Compares strings with the records of their handles. Returns whether any differed."""
    cdef Records records = keys.arena.records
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
            homes = Homes(lookup.homes.first[row], lookup.homes.second[row])
            handles[row] = search(keys, array, data, size, lookup.tags[row], homes, values + row)
    return any_differed


cdef Py_ssize_t check_records(
    StringKind keys, SlotArray array, const int64_t* handles, size_t count
) except -1:
    """Returns the bytes that they take."""
    cdef StringBlock strings
    cdef Lookup lookup
    cdef int64_t values[BLOCK]
    cdef uint16_t missing[BLOCK]
    cdef size_t i, size, total = 0
    read_records(keys.arena.records, handles, count, &strings)
    for i in range(count):
        size = strings.stops[i] - strings.starts[i]
        header = header_bytes(keys.arena.records, size)
        if strings.starts[i] != <size_t>keys.arena.records.data + (handles[i] & ~TAG_MASK) + header:
            raise AssertionError("a key lies outside the arena")
        if strings.kinds[i] != BYTES and not is_utf8(<uint8_t*>strings.starts[i], size, True):
            raise AssertionError("a key is not UTF-8")
        total += header + size
    keys.look_up(array, &strings, count, &lookup, values, missing)
    for i in range(count):
        if lookup.handles[i] != handles[i]:
            raise AssertionError("a key is stored twice, or where no lookup finds it")
    return total


cdef SlotArray compacted(StringKind keys, SlotArray source):
    """The same layout around a new arena, which has only the keys that are stored."""
    cdef Records records = keys.arena.records
    cdef Arena arena = Arena()
    arena.resize(records.used - keys.dead)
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
    keys = keys.around(arena, arrays["slots"], overflow)
    cdef SlotArray array = type(source)(
        keys, source.family, source.seed, source.draw, source.buckets, arrays, overflow
    )
    array.size, array.version, array.start = source.size, source.version + 1, source.start
    array.rehash_policy = source.rehash_policy
    return array


cdef inline int64_t moved(Records records, int64_t handle, Arena arena) except -1 nogil:
    cdef Record record = record_of(records, handle)
    return handle & TAG_MASK | arena.append(BYTES, record.data, record.size)
