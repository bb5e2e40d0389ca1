"""Storing and removing one item, for the single calls and the batches alike."""

from libc.stdint cimport uint32_t

from unihash._base.cpython cimport Py_DECREF, Py_INCREF, PyObject
from unihash.tables._dict.core cimport MAX_RESTARTS, DictCore, take
from unihash.tables._dict.entries cimport Item, append
from unihash.tables._dict.entry_index cimport add, copy_hashes
from unihash.tables._dict.lookup cimport ABSENT, FAILED, find_carefully
from unihash.tables._dict.scheme cimport hashes_of
from unihash.tables._dict.sizing cimport has_room, make_room


cdef inline Py_ssize_t add_absent(
    DictCore table, object key, object value, uint32_t* hashes
) except FAILED:
    """Adds a key that `find` has just missed, and returns ABSENT.

    If other code stored the key while room was made for it, this returns its entry instead.
    """
    cdef Py_ssize_t entry
    if not has_room(table) and (entry := room_for(table, key, hashes)) != ABSENT:
        return entry
    entry = table.entries.used
    copy_hashes(hashes, hashes_of(table.index.cache, entry), table.index.cache.width)
    cdef bint is_misplaced = add(table.index, entry)
    append(table.entries, key, value)
    if is_misplaced:
        table.recover(key)
    return ABSENT


cdef inline Py_ssize_t room_for(DictCore table, object key, uint32_t* hashes) except FAILED:
    cdef size_t version, hashed_by
    cdef Py_ssize_t entry
    cdef int _
    for _ in range(MAX_RESTARTS):
        version, hashed_by = table.entries.version, table.index.hasher.serial
        make_room(table)
        if version != table.entries.version:
            entry = find_carefully(table, key, hashes, hashed_by, True)
            if entry != ABSENT:
                return entry
        if has_room(table):
            return ABSENT
    raise RuntimeError("the table keeps changing during an insert")


cdef inline int store_at(
    DictCore table, Py_ssize_t entry, object key, object value, uint32_t* hashes
) except -1:
    """Stores an item, given what `find` has just said of its key."""
    cdef PyObject* replaced
    if entry != ABSENT or (entry := add_absent(table, key, value, hashes)) != ABSENT:
        Py_INCREF(value)
        replaced = table.entries.items[entry].value
        table.entries.items[entry].value = <PyObject*>value
        Py_DECREF(<object>replaced)
    return 0


cdef inline object take_value(DictCore table, size_t entry):
    """Removes an entry, and returns its value."""
    cdef Item item = take(table, entry)
    value = <object>item.value
    Py_DECREF(value)
    Py_DECREF(<object>item.key)
    return value
