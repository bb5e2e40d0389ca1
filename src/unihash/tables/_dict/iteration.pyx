"""Iteration over a table's entries."""

cimport cython

from unihash._base.cpython cimport PyObject
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entries cimport Entries, Item


cdef extern from "unihash/tables/_dict/pair.h":
    bint refill_pair "uh_refill_pair"(object pair, PyObject* first, PyObject* second)


cdef enum:
    _KEYS
    _VALUES
    _ITEMS

KEYS, VALUES, ITEMS = _KEYS, _VALUES, _ITEMS


cdef class CompiledView:
    """With no Python code in these calls, `list(table.values())` is as atomic as for a dict."""

    def __init__(self, mapping):
        self._mapping = mapping

    def __iter__(self):
        return self._mapping._iterate(self._part, False)

    def __reversed__(self):
        return self._mapping._iterate(self._part, True)

    def __len__(self):
        return len(self._mapping)


@cython.final
@cython.internal
cdef class EntryIterator:
    """An iterator over the keys, the values or the items."""

    cdef Entries entries
    cdef size_t version, position, left
    cdef int part
    cdef bint backwards
    cdef tuple pair  # an item that was given out, to be filled again once the caller has dropped it

    def __iter__(self):
        return self

    def __length_hint__(self):
        return self.left

    def __next__(self):
        if self.entries is None:
            raise StopIteration
        if self.version != self.entries.version:
            raise RuntimeError("the table's keys changed during iteration")
        if not self.left:
            self.entries = self.pair = None
            raise StopIteration
        cdef Item item = Item(NULL, NULL)
        while item.key == NULL:
            item = self.entries.items[self.position]
            self.position += -1 if self.backwards else 1
        self.left -= 1
        if self.part != _ITEMS:
            return <object>(item.key if self.part == _KEYS else item.value)
        pair = self.pair
        if pair is not None and refill_pair(pair, item.key, item.value):
            return pair
        key, value = <object>item.key, <object>item.value  # held, as the tuple may run a collection
        pair = key, value
        if self.pair is None:
            self.pair = pair
        return pair


cdef object iterate(DictCore table, int part, bint backwards):
    cdef EntryIterator iterator = EntryIterator.__new__(EntryIterator)
    cdef Entries entries = table.entries
    iterator.entries, iterator.part, iterator.backwards = entries, part, backwards
    iterator.version, iterator.left = entries.version, entries.size
    iterator.position = entries.used - 1 if backwards else entries.first
    return iterator
