# optimize: 1
"""Iteration over a table's entries."""

cimport cython

from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entries cimport Entries, Item


cdef enum:
    _KEYS
    _VALUES
    _ITEMS

KEYS, VALUES, ITEMS = _KEYS, _VALUES, _ITEMS


cdef class CompiledView:
    """With no Python code in these calls, `list(table.values())` is as atomic as for a dict."""

    def __iter__(self):
        return self._mapping._iterate(self._part, False)

    def __reversed__(self):
        return self._mapping._iterate(self._part, True)

    def __len__(self):
        return len(self._mapping)


@cython.final
@cython.no_gc_clear
cdef class EntryIterator:
    """An iterator over the keys, the values or the items."""

    cdef Entries entries
    cdef size_t version, position, left
    cdef int part
    cdef bint backwards

    def __cinit__(self, DictCore table not None, int part, bint backwards):
        self.entries, self.part, self.backwards = table.entries, part, backwards
        self.version, self.left = self.entries.version, self.entries.size
        self.position = self.entries.used - 1 if backwards else self.entries.first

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
            self.entries = None
            raise StopIteration
        cdef Item item = Item(NULL, NULL)
        while item.key == NULL:
            item = self.entries.items[self.position]
            self.position += -1 if self.backwards else 1
        self.left -= 1
        key, value = <object>item.key, <object>item.value
        return key if self.part == _KEYS else value if self.part == _VALUES else (key, value)
