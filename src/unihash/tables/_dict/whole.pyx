"""The calls on all of a table's items: copying and comparing."""

import copy

from libc.stdint cimport uint32_t, uint64_t

from unihash._base.cpython cimport Py_EQ, PyObject, PyObject_RichCompareBool
from unihash._base.unbox cimport plainly_equal
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entries cimport Entries, Item
from unihash.tables._dict.entry_index cimport EntryIndex, new_index, new_scan
from unihash.tables._dict.key_hasher cimport TableOptions
from unihash.tables._dict.lookup cimport ABSENT, find, hash_plainly
from unihash.tables._dict.scheme cimport MAX_HASHES, NO_ENTRY


def copy_into(DictCore table not None, DictCore source not None):
    """Makes a new table a copy of `source`, with no key hashed or compared, and returns it."""
    cdef Entries copied = Entries.__new__(Entries)
    cdef EntryIndex model = None, index = None
    cdef TableOptions options = None
    source.configured()
    while model is not source.index:  # another thread may rebuild it while this one allocates
        model = source.index
        options, index = source.own_options(), index_like(model)
    copied.copy_from(source.entries)
    index.limits_twins = model.limits_twins
    if model.overflow is not None:
        index.fill(copied, model.cache)
        copied.compact()
    elif index is not model:
        index.copy_from(model, copied.used)
    _previous_index, _previous_options = table.index, table.options
    table.index, table.options = index, options
    table.entries.swap(copied)
    if source.rehash_policy is not None:
        table.rehash_policy = copy.copy(source.rehash_policy)
    if index.misplaced > model.misplaced:
        table.rebuild(options, index.capacity)
    return table


cdef EntryIndex index_like(EntryIndex model):
    if not model.scans:
        return new_index(model.hasher, model.scheme.buckets, model.capacity)
    return new_scan(model.hasher) if model.capacity else model


def equals_dict(DictCore table not None, dict other not None):
    cdef size_t position = 0
    if table.entries.size != <size_t>len(other):
        return False
    for key, value in other.items():
        if not holds(table, <PyObject*>key, <PyObject*>value, position):
            return False
        position += 1
    return True


def equals_table(DictCore table not None, DictCore other not None):
    cdef Entries entries = other.entries
    cdef size_t i, version = entries.version
    cdef Item item
    if table.entries.size != entries.size:
        return False
    for i in range(entries.first, entries.used):
        item = entries.items[i]
        if item.key != NULL:
            if not holds(table, item.key, item.value, i):
                return False
            if version != entries.version:
                raise RuntimeError("a table's keys changed while it was compared")
    return True


cdef inline bint holds(DictCore table, PyObject* key, PyObject* value, size_t position) except -1:
    """Whether the table has this item. A copy has it at the same position, and needs no lookup."""
    cdef uint32_t hashes[MAX_HASHES]
    cdef uint64_t cursor = 0
    cdef size_t entry = position
    cdef const Item* items = table.entries.items
    if position >= table.entries.used or items[position].key != key:
        entry = NO_ENTRY
        if hash_plainly(table, <object>key, hashes):
            entry = table.index.scheme.next_match(hashes, &cursor)
    if entry != NO_ENTRY and items[entry].key == key and items[entry].value == value:
        return True
    return holds_equal(table, key, value, entry)


cdef bint holds_equal(DictCore table, PyObject* key, PyObject* value, size_t guess) except -1:
    """As `holds`, where Python code may run. The key is likely to have the entry `guess`."""
    cdef uint32_t hashes[MAX_HASHES]
    cdef Py_ssize_t entry = guess
    held_key, held_value = <object>key, <object>value
    if guess == NO_ENTRY or not plainly_equal(table.entries.items[guess].key, key):
        entry = find(table, held_key, hashes, False)
        if entry == ABSENT:
            return False
    stored = <object>table.entries.items[entry].value
    return PyObject_RichCompareBool(stored, held_value, Py_EQ)
