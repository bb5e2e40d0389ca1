"""The calls on many keys, for the object tables.

A lookup in a large table waits for memory four times in a row: for the key, its bucket, its entry
and its value. A batch takes a block of keys through each of those steps in turn, so that the waits
of a block overlap. Those passes only fetch and guess. Unless the guessed entry holds the very key,
the answer comes from a single lookup, so a key that meddles does no more harm than it does there.
"""

from functools import partial

import numpy as np

from unihash._hashing.builtin import is_builtin
from unihash._inputs.errors import in_row
from unihash._inputs.objects import respell
from unihash._inputs.pairs import read_items, read_keys
from unihash._inputs.times import is_same_time

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.cpython cimport PyErr_CheckSignals, PyList_GET_ITEM, PyObject
from unihash._base.machine cimport prefetch, prefetch_object
from unihash._inputs.column cimport Stretches
from unihash.tables._dict.changes cimport store_at, take_value
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entries cimport Entries, Item
from unihash.tables._dict.entry_index cimport copy_hashes
from unihash.tables._dict.key_hasher cimport KeyHasher, hash_by_user, try_key
from unihash.tables._dict.lookup cimport ABSENT, FAILED, find, find_hashed, hash_plainly
from unihash.tables._dict.scheme cimport MAX_HASHES, NO_ENTRY, Scheme, prefetch_homes
from unihash.tables._dict.sizing cimport begin_batch, trim_after_batch


cdef enum:
    BLOCK = 256
    AHEAD = 32  # keys between fetching an object and reading it
    HOMES_AHEAD = 16  # processors drop prefetches that come in a longer burst


@cython.final
cdef class _Batch:
    """Keys, of which those from `start` to `stop` have been hashed."""

    cdef DictCore table
    cdef list keys
    cdef size_t first_row, start, stop, width, hashed_by
    cdef bint storing
    cdef Buffer hashes, in_domain
    cdef uint32_t likely[BLOCK]  # for each key of the block, the entry of its first match

    def __cinit__(self, DictCore table not None, list keys, bint storing):
        self.table, self.keys, self.storing = table, keys, storing
        self.hashes, self.in_domain = Buffer(), Buffer()
        table.configured()

    cdef inline uint32_t* hashes_at(self, size_t i) noexcept:
        return <uint32_t*>self.hashes.data + (i - self.start) * self.width

    cdef int hash(self, size_t start, size_t stop) except -1:
        cdef DictCore table = self.table
        cdef KeyHasher hasher = table.index.hasher
        cdef size_t i = start
        cdef uint32_t* hashes
        self.start, self.stop, self.width, self.hashed_by = start, stop, hasher.width, hasher.serial
        self.hashes.reserve((stop - start) * self.width * sizeof(uint32_t))
        cdef uint8_t* in_domain = <uint8_t*>self.in_domain.reserve(stop - start)
        hasher.expect(stop - start + self.first_row)
        if hasher.first.user_many is not None and stop - start > 1:
            if hash_by_user(hasher, self.keys[start:stop], self.hashes_at(start)):
                memset(in_domain, True, stop - start)
                return 0
        try:
            for i in range(start, stop):
                if i + AHEAD < stop:
                    prefetch_object(PyList_GET_ITEM(self.keys, i + AHEAD))
                key, hashes = <object>PyList_GET_ITEM(self.keys, i), self.hashes_at(i)
                in_domain[i - start] = (
                    hasher is table.index.hasher and hash_plainly(table, key, hashes)
                ) or try_key(hasher, key, hashes, self.storing)
                if i % 4096 == 4095:
                    PyErr_CheckSignals()
        except (TypeError, ValueError) as error:
            in_row(error, self.first_row + i)
            raise
        return 0

    cdef int fetch(self, size_t start, size_t stop, bint with_values) except -1:
        """Hashes a block if need be, and starts to read what the lookups of its keys will."""
        cdef uint32_t entry
        cdef uint64_t cursor
        cdef size_t i, ahead
        if self.hashed_by != self.table.index.hasher.serial or stop > self.stop:
            self.hash(start, stop)
        if self.hashed_by != self.table.index.hasher.serial:
            return 0
        cdef Scheme scheme = self.table.index.scheme
        cdef const Item* items = self.table.entries.items
        cdef const uint8_t* in_domain = <uint8_t*>self.in_domain.data
        for ahead in range(start, stop + HOMES_AHEAD):
            if ahead < stop and in_domain[ahead - self.start]:
                prefetch(PyList_GET_ITEM(self.keys, ahead))
                prefetch_homes(scheme, self.hashes_at(ahead))
            if ahead < start + HOMES_AHEAD:
                continue
            i, cursor, entry = ahead - HOMES_AHEAD, 0, NO_ENTRY
            if in_domain[i - self.start]:
                entry = scheme.next_match(self.hashes_at(i), &cursor)
            if entry != NO_ENTRY:
                prefetch(items + entry)
            self.likely[i - start] = entry
        for i in range(stop - start):
            if self.likely[i] != NO_ENTRY:
                prefetch(items[self.likely[i]].key)
                if with_values:
                    prefetch(items[self.likely[i]].value)
        return 0

    cdef inline Py_ssize_t entry_of(self, size_t i, uint32_t* hashes) except FAILED:
        cdef PyObject* key = PyList_GET_ITEM(self.keys, i)
        cdef uint32_t likely = self.likely[i % BLOCK]
        if likely < self.table.entries.used and self.table.entries.items[likely].key == key:
            return likely
        if self.hashed_by != self.table.index.hasher.serial:
            return find(self.table, <object>key, hashes, self.storing)
        if not (<uint8_t*>self.in_domain.data)[i - self.start]:
            return ABSENT
        copy_hashes(self.hashes_at(i), hashes, self.width)
        return find_hashed(self.table, <object>key, hashes, self.storing)

    cdef bint read(self, Stretches keys, bint with_values) except -1:
        """Takes the next block of a batch that is only read. False at its end."""
        PyErr_CheckSignals()
        self.first_row, self.stop = keys.position, 0
        self.keys = keys.take(BLOCK)
        self.fetch(0, len(self.keys), with_values)
        return len(self.keys) != 0


def respell_times(DictCore table not None, list keys, times):
    """Replaces each key of a column of times by the table's own key for that time, if any."""
    table.configured()
    # A user's family may know only the type that the column has.
    if table.entries.used and is_builtin(table.index.hasher.options.family):
        respell(keys, times, partial(_stored_keys, table))


def _stored_keys(DictCore table not None, list times):
    """The table's own key for each, or None. A lookup of that object needs no `==`."""
    cdef uint32_t hashes[MAX_HASHES]
    cdef Stretches stretches = Stretches(times, "keys")
    cdef _Batch batch = _Batch(table, None, False)
    cdef Py_ssize_t i, entry
    cdef list found = []
    while batch.read(stretches, False):
        for i in range(len(batch.keys)):
            stored = key_at(table, batch.likely[i])
            if stored is None or not is_same_time(stored, batch.keys[i]):  # faster than `==`
                entry = batch.entry_of(i, hashes)
                stored = None if entry == ABSENT else key_at(table, entry)
            found.append(stored)
    return found


cdef inline object key_at(DictCore table, uint32_t entry):
    is_used = entry < table.entries.used and table.entries.items[entry].key != NULL
    return <object>table.entries.items[entry].key if is_used else None


cdef Stretches stretches_of(DictCore table, object keys):
    cdef Stretches stretches = Stretches(keys, "keys")
    if stretches.times is not None:
        stretches.source = read_keys(stretches.source, partial(respell_times, table))
    return stretches


def get_many(DictCore table not None, keys, default, bint has_default):
    cdef uint32_t hashes[MAX_HASHES]
    cdef Stretches stretches = stretches_of(table, keys)
    cdef _Batch batch = _Batch(table, None, False)
    cdef Py_ssize_t i, entry
    cdef list values = []
    while batch.read(stretches, True):
        for i in range(len(batch.keys)):
            entry = batch.entry_of(i, hashes)
            if entry != ABSENT:
                values.append(<object>table.entries.items[entry].value)
            elif has_default:
                values.append(default)
            else:
                raise KeyError(batch.keys[i])
    return values


def contains_many(DictCore table not None, keys):
    cdef uint32_t hashes[MAX_HASHES]
    cdef Stretches stretches = stretches_of(table, keys)
    cdef _Batch batch = _Batch(table, None, False)
    cdef Py_ssize_t i
    answers = np.empty(stretches.length, np.bool_)
    cdef uint8_t* found = <uint8_t*>address_of(answers)
    while batch.read(stretches, False):
        for i in range(len(batch.keys)):
            found[batch.first_row + i] = batch.entry_of(i, hashes) != ABSENT
    return answers


def set_many(DictCore table not None, keys, values):
    keys, values = read_items(keys, values, partial(respell_times, table))
    cdef _Batch batch = _Batch(table, keys, True)
    cdef size_t capacity = begin_batch(table, len(keys))
    try:
        store(batch, values)
    finally:
        table.expected = 0
    trim_after_batch(table, capacity)


cdef int store(_Batch batch, list values) except -1:
    cdef uint32_t hashes[MAX_HASHES]
    cdef DictCore table = batch.table
    cdef size_t i, count = len(batch.keys)
    batch.hash(0, count)  # which refuses a bad key before anything has changed
    for i in range(count):
        if i % BLOCK == 0:
            PyErr_CheckSignals()
            batch.fetch(i, min(i + BLOCK, count), True)
        if i + AHEAD < count:
            prefetch(PyList_GET_ITEM(values, i + AHEAD))
        store_at(table, batch.entry_of(i, hashes), batch.keys[i], values[i], hashes)
    return 0


def delete_many(DictCore table not None, keys):
    keys = read_keys(keys, partial(respell_times, table))
    cdef uint32_t hashes[MAX_HASHES]
    cdef _Batch batch = _Batch(table, keys, False)
    cdef size_t i, removed = 0, count = len(keys)
    cdef Py_ssize_t entry
    batch.hash(0, count)
    for i in range(count):
        if i % BLOCK == 0:
            PyErr_CheckSignals()
            batch.fetch(i, min(i + BLOCK, count), True)
        entry = batch.entry_of(i, hashes)
        if entry != ABSENT:
            take_value(table, entry)
            removed += 1
    return removed


def to_dict(DictCore table not None):
    # From a copy, as a key's `__hash__` may change the table.
    cdef Entries entries = Entries.__new__(Entries)
    cdef size_t i
    cdef dict plain = {}
    entries.copy_from(table.entries)
    for i in range(entries.first, entries.used):
        if entries.items[i].key != NULL:
            plain[<object>entries.items[i].key] = <object>entries.items[i].value
        if i % 4096 == 4095:
            PyErr_CheckSignals()
    return plain
