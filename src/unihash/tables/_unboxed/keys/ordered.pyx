"""The key kind of typed keys: records of canonical bytes, numbered from 0 without a gap.

A slot's value is the position of its entry. Records of one width lie in the arena by position, and
others are found through an array of offsets. The rows of values lie by position too.
"""

import numpy as np

from unihash.tables._unboxed.passes import arrays_of

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memcpy

from unihash._base.arithmetic cimport BYTES
from unihash.tables._unboxed.keys.arena cimport Arena
from unihash.tables._unboxed.keys.string cimport Lookup, StringKind
from unihash.tables._unboxed.keys.string_hashes cimport StringBlock
from unihash.tables._unboxed.keys.view cimport KeyView
from unihash.tables._unboxed.slot cimport TAG_MASK, VACANT
from unihash.tables._unboxed.slot_array cimport SlotArray


def ordered_kind(KeyView view not None, size_t key_width, size_t value_width):
    """That of an empty table. A `key_width` of 0 stands for any."""
    offsets = None if key_width else Arena(width=8)
    return new_kind(view, Arena(width=key_width), offsets, Arena(width=value_width))


cdef OrderedKind new_kind(KeyView view, Arena arena, Arena offsets, Arena values, size_t dead=0):
    cdef OrderedKind kind = OrderedKind(arena, dead)
    kind.view, kind.offsets, kind.values = view, offsets, values
    return kind


@cython.final
cdef class OrderedKind(StringKind):
    def sibling(self):
        return new_kind(self.view, self.arena, self.offsets, self.values, self.dead)

    def emptied(self):
        return ordered_kind(self.view, self.arena.records.width, self.values.records.width)

    cdef StringKind around(self, Arena arena, object slots, dict overflow):
        overflowing = np.array(list(overflow.items()), np.int64).reshape(-1, 2)
        words, positions = np.concatenate([slots[slots[:, 0] != VACANT], overflowing]).T
        offsets = np.empty(len(words), np.int64)
        offsets[positions] = words & ~TAG_MASK
        return new_kind(self.view, arena, Arena(offsets.view(np.uint8), width=8), self.values)

    def trimmed(self, array):
        for arena in self.values, self.offsets:
            if arena is not None:
                (<Arena>arena).trim()
        return StringKind.trimmed(self, array)

    def saved(self, array):
        array, entries = StringKind.saved(self, array)
        cdef OrderedKind kind = array.keys
        offsets = {} if kind.offsets is None else {"offsets": kind.offsets.as_array()}
        return array, entries | offsets | {"values": kind.values.as_array()}

    def restored(self, state):
        size = state.field("size", int)

        def read(name, width, nbytes):
            return Arena(state.array(name, np.uint8, nbytes), width=width)

        width, value_width = self.arena.records.width, self.values.records.width
        return new_kind(
            self.view,
            read("arena", width, size * width if width else None),
            None if width else read("offsets", 8, 8 * size),
            read("values", value_width, size * value_width),
        )

    @property
    def nbytes(self):
        offsets = 0 if self.offsets is None else self.offsets.nbytes
        return self.arena.nbytes + offsets + self.values.nbytes

    def check(self, SlotArray array not None):
        StringKind.check(self, array)
        words, positions = arrays_of(array)
        if self.offsets is None:
            offsets = np.arange(array.size) * self.arena.records.width
        else:
            offsets = self.offsets.copied().view(np.int64)
        in_range = len(offsets) == array.size and (positions.view(np.uint64) < array.size).all()
        if not in_range or not np.array_equal(offsets[positions], words & ~TAG_MASK):
            raise AssertionError("a slot gives its key the position of another")
        if self.values.records.used != array.size * self.values.records.width:
            raise AssertionError("the values are not as many as the keys")

    cdef int intern(
        self, const StringBlock* strings, Lookup* lookup, const uint16_t* missing, size_t missed,
        uint16_t* earliest,
    ) except -1 nogil:
        cdef int64_t offset
        cdef size_t i
        StringKind.intern(self, strings, lookup, missing, missed, earliest)
        for i in range(missed if self.offsets is not None else 0):
            if earliest[i] == missing[i]:
                offset = lookup.handles[missing[i]] & ~TAG_MASK
                self.offsets.append(BYTES, <const uint8_t*>&offset, 8)
        return 0

    cdef void note_removal(self, int64_t word) noexcept nogil:
        if self.offsets is not None:
            StringKind.note_removal(self, word)

    cdef void begin(self) noexcept:
        StringKind.begin(self)
        self.offsets_before = 0 if self.offsets is None else self.offsets.records.used

    cdef int roll_back(self, dict overflow) except -1:
        if self.offsets is not None:
            self.offsets.records.used = self.offsets_before
        return StringKind.roll_back(self, overflow)

    cdef int64_t offset_at(self, size_t position) noexcept nogil:
        if self.offsets is None:
            return position * self.arena.records.width
        return (<const int64_t*>self.offsets.records.data)[position] & ~TAG_MASK

    cdef int own_entries(self) except -1:
        self.values.reserve(0)
        return (self.arena if self.offsets is None else self.offsets).reserve(0)

    cdef void move_entry(self, size_t source, size_t target) noexcept nogil:
        move_row(self.values, source, target)
        if self.offsets is None:
            move_row(self.arena, source, target)
        else:
            move_row(self.offsets, source, target)

    cdef void truncate(self, size_t size) noexcept:
        cdef Arena keys = self.arena if self.offsets is None else self.offsets
        keys.records.used = size * keys.records.width
        self.values.records.used = size * self.values.records.width


cdef inline void move_row(Arena rows, size_t source, size_t target) noexcept nogil:
    cdef size_t width = rows.records.width
    memcpy(rows.records.data + target * width, rows.records.data + source * width, width)
