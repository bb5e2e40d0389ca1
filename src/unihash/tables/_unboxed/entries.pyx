"""OrderedCore: the engine with typed keys and values in the order of insertion, all as bytes.

`keys` is the record of one key, or a list of the parts of a batch (see record_batch.pxd).
"""

import numpy as np

from unihash._inputs.strings import at_addresses
from unihash.tables._unboxed.keys.ordered import ordered_kind

cimport cython
from libc.stdint cimport int64_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash.tables._unboxed.codecs cimport Codec
from unihash.tables._unboxed.core cimport UnboxedCore
from unihash.tables._unboxed.keys.arena cimport Record, Records, record_of, tag_for
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.ordered cimport OrderedKind
from unihash.tables._unboxed.keys.record_batch cimport of_parts
from unihash.tables._unboxed.keys.string_batch cimport one_string
from unihash.tables._unboxed.passes cimport Reading, read_all, remove_all
from unihash.tables._unboxed.slot cimport BLOCK, TAG_MASK, Homes, Slot
from unihash.tables._unboxed.slot_array cimport Block, SlotArray, fetched_homes
from unihash.tables._unboxed.value_rows cimport combine_rows, gather_rows
from unihash.tables._unboxed.values cimport Update

cdef object EMPTY = np.empty, INT64 = np.dtype(np.int64)


@cython.final
cdef class RecordCodec(Codec):
    """Its keys are canonical already: `fields` has made them."""

    def __cinit__(self, view, key_width, value_width):
        self.key_kind = ordered_kind(view, key_width, value_width)

    cdef object canonical(self, object key):
        return key

    cdef KeyBatch batch_of_one(self, object key):
        return one_string(<bytes?>key)


cdef inline KeyBatch batch_of(object keys):
    return one_string(keys) if type(keys) is bytes else of_parts(keys)


@cython.final
cdef class OrderedCore(UnboxedCore):
    """To the methods that it inherits, a key's value is its position. Only some of them may run."""

    cdef inline OrderedKind kind(self):
        return <OrderedKind?>self.array.keys

    cdef object positions_of(self, KeyBatch batch):
        positions = EMPTY(batch.count, INT64)
        cdef Reading reading = Reading(<void*>batch, <int64_t*>address_of(positions), NULL, -1, 0)
        read_all(self.array, &reading)
        return positions

    def find(self, keys, bytes default=None):
        """The position of each key, or -1; and with a `default`, the rows of values."""
        cdef KeyBatch batch = batch_of(keys)
        self.current()
        self.lock.acquire_read()
        try:
            positions = self.positions_of(batch)
            if default is None:
                return positions, None
            return positions, gather_rows(self.kind().values, positions, default)
        finally:
            self.lock.release_read()

    def row_of(self, record):
        """The row of values of one key, or None."""
        cdef Slot item
        cdef Homes homes
        if record is None:
            return None
        if not self.current().is_compiled:  # the family may let in a thread that moves entries
            positions, rows = self.find(record, bytes(self.kind().values.records.width))
            return rows.tobytes() if positions[0] >= 0 else None
        cdef SlotArray array = self.array
        if not self.locate(array, record, &item, &homes) or <size_t>item.value >= array.size:
            return None
        return self.row_at(item.value)

    def put(self, keys, values=None, tuple steps=(), bint reads_back=False):
        """Adds the keys, and combines their values by `steps`, as one change.

        `values` may be a function that makes them from the positions. It returns the size before,
        the positions, and with `reads_back` the rows of values after.
        """
        cdef KeyBatch batch = batch_of(keys)
        positions = EMPTY(batch.count, INT64)
        cdef Update update = Update(NULL, 0, False, <int64_t*>address_of(positions))
        cdef SlotArray before = self.begin(batch.count)
        size = before.size
        try:
            self.store(batch, update)
            rows = self.kind().values
            if values is not None:
                given = values(positions) if callable(values) else values
                combine_rows(rows, self.array.size, positions, given, steps)
        except BaseException:
            self.roll_back(before)
            raise
        try:
            after = gather_rows(rows, positions, bytes(rows.records.width)) if reads_back else None
        finally:
            self.commit(before)
        return size, positions, after

    def discard(self, keys):
        """Removes the keys, or with None the last. Returns how many, and the entry if it is one."""
        cdef KeyBatch batch = None if keys is None else batch_of(keys)
        cdef SlotArray before = self.begin(1 if keys is None else batch.count)
        cdef const int64_t[::1] sources, targets
        cdef size_t i, size = before.size
        cdef OrderedKind kind
        try:
            kind = self.kind()
            if keys is None:
                batch = batch_of(self.entry(size - 1)[0] if size else [EMPTY((0, 1), "u1")])
            positions = self.positions_of(batch)
            gone = positions[positions >= 0]
            entry = self.entry(gone[0]) if batch.count == 1 and len(gone) else None
            if len(gone):
                remove_all(self.array, batch if entry else batch.chosen(positions >= 0))
            sources, targets = moves_after(gone, size, self.array.size)
            kind.own_entries()
            renumber(self.array, sources, targets)
        except BaseException:
            self.roll_back(before)
            raise
        try:
            for i in range(<size_t>sources.shape[0]):
                kind.move_entry(sources[i], targets[i])
            kind.truncate(self.array.size)
            self.reclaim()
            return size - self.array.size, entry
        finally:
            self.commit(before)

    cdef tuple entry(self, size_t position):
        cdef OrderedKind kind = self.kind()
        cdef Record record = record_of(kind.arena.records, kind.offset_at(position))
        return record.data[:record.size], self.row_at(position)

    cdef bytes row_at(self, size_t position):
        cdef Records rows = self.kind().values.records
        return (rows.data + position * rows.width)[:rows.width] if rows.width else b""

    def iterate(self, bint backwards):
        """Yields each record with its row of values."""
        cdef SlotArray array = self.current()
        return self._entries(array.version, range(array.size)[::-1 if backwards else 1])

    def _entries(self, size_t version, positions):
        for position in positions:
            if self.current().version != version:
                break
            yield self.entry(position)
        if self.current().version != version:
            raise RuntimeError("the keys changed during iteration")

    def contents(self):
        """Copies of the records end to end, their offsets if they differ in width, and values."""
        return self._inspect(_contents_of)


def _contents_of(SlotArray array not None):
    cdef OrderedKind kind = <OrderedKind?>array.keys
    cdef Record record
    cdef size_t i, size = array.size
    values = kind.values.copied()
    if kind.offsets is None:
        return kind.arena.copied(), None, values
    spans = EMPTY((2, size), INT64)
    cdef size_t* starts = <size_t*>address_of(spans)
    for i in range(size):
        record = record_of(kind.arena.records, kind.offset_at(i))
        starts[i], starts[size + i] = <size_t>record.data, <size_t>record.data + record.size
    return *at_addresses(spans[0], spans[1], False, kind).packed(), values


cdef tuple moves_after(object gone, size_t size_before, size_t size):
    """The entries past the new end that remain, and the gaps before it that they are to fill."""
    if len(gone) == 1:
        return (gone * 0 + size, gone) if gone[0] < size else (gone[:0], gone[:0])
    remains = np.ones(size_before - size, np.bool_)
    remains[gone[gone >= size] - size] = False
    return np.flatnonzero(remains) + size, np.unique(gone[gone < size])


cdef int renumber(
    SlotArray array, const int64_t[::1] sources, const int64_t[::1] targets
) except -1:
    """Gives slots the positions to which their entries are about to move."""
    cdef OrderedKind kind = <OrderedKind>array.keys
    cdef int64_t handles[BLOCK]
    cdef Block block
    cdef Homes homes
    cdef Slot* slot
    cdef int64_t handle, target
    cdef size_t i, start, size, count = sources.shape[0]
    for start in range(0, count, BLOCK):
        size = min(count - start, <size_t>BLOCK)
        for i in range(size):
            handles[i] = tag_for(0, BYTES) | kind.offset_at(sources[start + i])
        kind.rehash(handles, size, block.first, block.second)
        for i in range(size):
            handle, target = handles[i], targets[start + i]
            if kind.offsets is None:
                handle = handle & TAG_MASK | kind.offset_at(target)
            homes = fetched_homes(array, block.first, block.second, i, size)
            if (slot := array.find(handles[i], homes)) != NULL:
                array.write(slot, handle, target)
            else:
                array.set_overflow(handles[i], None)
                array.set_overflow(handle, target)
                by_key = kind.overflow_handles  # which has read the record that is still in the gap
                by_key[kind.key_of(handles[i])] = by_key.pop(kind.key_of(handle))
        if array.has_failed:
            array.raise_failure()
        PyErr_CheckSignals()
    return 0
