# optimize: 3
"""The compiled part of dict's surface, written once for every scheme.

Wherever Python code can run (a key's `__hash__` or `__eq__`, a family, a value's `__del__`), the
table is whole, and afterwards nothing is trusted that the code could have changed.
"""

from functools import partial
from itertools import islice
from operator import getitem

from unihash._inputs.pairs import pairs_of
from unihash.tables._dict.iteration import ITEMS, KEYS, EntryIterator

cimport cython
from libc.stdint cimport uint32_t

from unihash._base.cpython cimport Py_DECREF, Py_INCREF, PyErr_CheckSignals, PyObject
from unihash.tables._dict.core cimport MAX_RESTARTS, DictCore, has_room, take
from unihash.tables._dict.entries cimport Entries, Item, append
from unihash.tables._dict.entry_index cimport add, copy_hashes
from unihash.tables._dict.lookup cimport ABSENT, FAILED, find
from unihash.tables._dict.scheme cimport MAX_HASHES, hashes_of

cdef object NO_DEFAULT = object()


cdef inline Py_ssize_t find_or_add(DictCore table, object key, object value) except FAILED:
    """The entry of `key`; or ABSENT, after it was added with `value`."""
    cdef uint32_t hashes[MAX_HASHES]
    cdef Py_ssize_t entry
    cdef int _, is_misplaced
    for _ in range(MAX_RESTARTS):
        entry = find(table, key, hashes, True)
        if entry != ABSENT:
            return entry
        if has_room(table):
            entry = table.entries.used
            copy_hashes(hashes, hashes_of(table.index.cache, entry), table.index.cache.width)
            is_misplaced = add(table.index, entry)
            append(table.entries, key, value)
            if is_misplaced:
                table.recover(key)
            return ABSENT
        table.make_room()
    raise RuntimeError("the table keeps changing during an insert")


cdef inline int put(DictCore table, object key, object value) except -1:
    cdef Py_ssize_t entry = find_or_add(table, key, value)
    cdef PyObject* replaced
    if entry != ABSENT:
        Py_INCREF(value)
        replaced = table.entries.items[entry].value
        table.entries.items[entry].value = <PyObject*>value
        Py_DECREF(<object>replaced)
    return 0


cdef inline Py_ssize_t look_up(DictCore table, object key) except FAILED:
    cdef uint32_t hashes[MAX_HASHES]
    return find(table, key, hashes, False)


cdef tuple take_item(DictCore table, size_t entry):
    cdef Item item = take(table, entry)
    key, value = <object>item.key, <object>item.value
    Py_DECREF(key)
    Py_DECREF(value)
    return key, value


@cython.no_gc_clear
cdef class CompiledMapping(DictCore):
    def __len__(self):
        return self.entries.size

    def __contains__(self, key):
        return look_up(self, key) != ABSENT

    def __getitem__(self, key):
        cdef Py_ssize_t entry = look_up(self, key)
        if entry != ABSENT:
            return <object>self.entries.items[entry].value
        missing = getattr(type(self), "__missing__", None)
        if missing is None:
            raise KeyError(key)
        return self.__missing__(key)

    def __setitem__(self, key, value):
        put(self, key, value)

    def __delitem__(self, key):
        cdef Py_ssize_t entry = look_up(self, key)
        if entry == ABSENT:
            raise KeyError(key)
        take_item(self, entry)

    def __iter__(self):
        return EntryIterator(self, KEYS, False)

    def _iterate(self, part, backwards):
        return EntryIterator(self, part, backwards)

    def get(self, key, default=None):
        """The value of `key`, or `default`."""
        cdef Py_ssize_t entry = look_up(self, key)
        return default if entry == ABSENT else <object>self.entries.items[entry].value

    def setdefault(self, key, default=None):
        """The value of `key`, which becomes `default` if the key is absent."""
        cdef Py_ssize_t entry = find_or_add(self, key, default)
        return default if entry == ABSENT else <object>self.entries.items[entry].value

    def pop(self, key, default=NO_DEFAULT):
        """Removes `key` and returns its value; if it is absent, `default` or a KeyError."""
        # dict does not hash the key either when it is empty.
        cdef Py_ssize_t entry = look_up(self, key) if self.entries.size else ABSENT
        if entry != ABSENT:
            return take_item(self, entry)[1]
        if default is NO_DEFAULT:
            raise KeyError(key)
        return default

    def popitem(self):
        """Removes and returns the item that was inserted last."""
        if not self.entries.size:
            raise KeyError("popitem(): table is empty")
        return take_item(self, self.entries.used - 1)

    def clear(self):
        """Removes all items, and gives back their memory."""
        self.empty_into(Entries())

    def update(self, items=(), /, **named):
        """Stores the items of a mapping or an iterable of pairs, then the keywords."""
        CompiledMapping._store_all(self, items)
        for key, value in named.items():
            put(self, key, value)

    def _store_all(self, items):
        cdef Py_ssize_t position
        if type(items) not in (dict, list, tuple, zip) and not isinstance(items, CompiledMapping):
            items = pairs_of(items)
        if type(items) is dict:
            items = (<dict>items).copy().items()
        elif getattr(type(items), "__iter__", None) is CompiledMapping.__iter__:
            items = list(EntryIterator(items, ITEMS, False))
        elif hasattr(items, "keys"):
            keys = list(items.keys())
            items = zip(keys, map(partial(getitem, items), keys))
        for position, pair in enumerate(items):
            key, value = as_pair(pair, position)
            put(self, key, value)
            if position % 4096 == 0:
                PyErr_CheckSignals()


cdef tuple as_pair(object pair, Py_ssize_t position):
    if type(pair) is not tuple:
        try:
            parts = iter(pair)
        except TypeError:
            raise TypeError(f"item {position} is a {type(pair).__name__}, not a pair") from None
        pair = tuple(islice(parts, 3))
    if len(<tuple>pair) != 2:
        raise ValueError(f"item {position} is not a pair of a key and a value")
    return pair
