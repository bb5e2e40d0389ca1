"""The compiled part of dict's surface, written once for every scheme.

Wherever Python code can run (a key's `__hash__` or `__eq__`, a family, a value's `__del__`), the
table is whole, and afterwards nothing is trusted that the code could have changed.
"""

from functools import partial
from itertools import islice
from operator import getitem

from unihash._hashing.family import check_family_argument
from unihash._inputs.pairs import pairs_of
from unihash.tables._dict.config import config_for
from unihash.tables._dict.iteration import ITEMS, KEYS
from unihash.tables._dict.sizing import configure

cimport cython
from libc.stdint cimport uint32_t

from unihash._base.cpython cimport PyErr_CheckSignals, PyObject, PyTypeObject, initproc
from unihash.tables._dict.changes cimport add_absent, store_at, take_value
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.entries cimport Entries
from unihash.tables._dict.iteration cimport iterate
from unihash.tables._dict.lookup cimport ABSENT, FAILED, find
from unihash.tables._dict.scheme cimport MAX_HASHES
from unihash.tables._dict.sizing cimport begin_batch, trim_after_batch

cdef object NO_DEFAULT = object()


cdef inline int put(DictCore table, object key, object value) except -1:
    cdef uint32_t hashes[MAX_HASHES]
    return store_at(table, find(table, key, hashes, True), key, value, hashes)


cdef inline Py_ssize_t look_up(DictCore table, object key) except FAILED:
    cdef uint32_t hashes[MAX_HASHES]
    return find(table, key, hashes, False)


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
        take_value(self, entry)

    def __iter__(self):
        return iterate(self, KEYS, False)

    def _iterate(self, part, backwards):
        return iterate(self, part, backwards)

    def get(self, key, default=None):
        """Returns the value of `key`, or `default` if it is missing."""
        cdef Py_ssize_t entry = look_up(self, key)
        return default if entry == ABSENT else <object>self.entries.items[entry].value

    def setdefault(self, key, default=None):
        """Returns the value of `key`, after storing `default` for it if it is missing."""
        cdef uint32_t hashes[MAX_HASHES]
        cdef Py_ssize_t entry = find(self, key, hashes, True)
        if entry == ABSENT:
            entry = add_absent(self, key, default, hashes)
        return default if entry == ABSENT else <object>self.entries.items[entry].value

    def pop(self, key, default=NO_DEFAULT):
        """Removes `key` and returns its value.

        For a missing key it returns `default`, or raises `KeyError` if no default is given.
        """
        # dict does not hash the key either when it is empty.
        cdef Py_ssize_t entry = look_up(self, key) if self.entries.size else ABSENT
        if entry != ABSENT:
            return take_value(self, entry)
        if default is NO_DEFAULT:
            raise KeyError(key)
        return default

    def popitem(self):
        """Removes and returns the item that was inserted last."""
        if not self.entries.size:
            raise KeyError("popitem(): table is empty")
        key = <object>self.entries.items[self.entries.used - 1].key
        return key, take_value(self, self.entries.used - 1)

    def clear(self):
        """Removes all items and releases their memory."""
        self.empty_into(Entries())

    def update(self, items=(), /, **named):
        """Stores the items of a mapping or an iterable of pairs, then the keyword arguments."""
        store_all(self, items)
        for key, value in named.items():
            put(self, key, value)

    def _store_all(self, items):
        store_all(self, items)


cdef int store_all(DictCore table, object items) except -1:
    if type(items) not in (dict, list, tuple, zip) and not isinstance(items, CompiledMapping):
        items = pairs_of(items)
    if type(items) is dict:
        items = (<dict>items).copy()
    elif type(items) is list or type(items) is tuple or type(items) is zip:
        pass
    elif getattr(type(items), "__iter__", None) is CompiledMapping.__iter__:
        items = list(iterate(items, ITEMS, False))
    elif hasattr(items, "keys"):
        keys = list(items.keys())
        items = zip(keys, map(partial(getitem, items), keys))
    cdef size_t count = len(items) if type(items) in (dict, list, tuple) else 0
    cdef size_t capacity = begin_batch(table, count)
    try:
        store_each(table, items)
    finally:
        table.expected = 0
    return trim_after_batch(table, capacity) if count else 0


cdef int store_each(DictCore table, object items) except -1:
    cdef size_t position = 0
    if type(items) is dict:
        for key, value in (<dict>items).items():
            put(table, key, value)
            position += 1
            if position % 4096 == 0:
                PyErr_CheckSignals()
        return 0
    for pair in items:
        key, value = as_pair(pair, position)
        put(table, key, value)
        position += 1
        if position % 4096 == 0:
            PyErr_CheckSignals()
    return 0


cdef inline tuple as_pair(object pair, Py_ssize_t position):
    if type(pair) is not tuple:
        try:
            parts = iter(pair)
        except TypeError:
            raise TypeError(f"item {position} is a {type(pair).__name__}, not a pair") from None
        pair = tuple(islice(parts, 3))
    if len(<tuple>pair) != 2:
        raise ValueError(f"item {position} is not a pair of a key and a value")
    return pair


cdef initproc call_python_init


def bypass_init(table_class):
    """Makes a call with no option but a family or a seed skip the class's `__init__`.

    A call into Python takes as long as making six dicts. Setting `__init__` undoes this.
    """
    global call_python_init
    if (<PyTypeObject*>table_class).tp_init != <initproc>fast_init:
        call_python_init = (<PyTypeObject*>table_class).tp_init  # the same for every class
        (<PyTypeObject*>table_class).tp_init = <initproc>fast_init


cdef int fast_init(DictCore table, tuple arguments, PyObject* keywords) except -1:
    if table.index is not None or len(arguments) > 1:
        return call_python_init(table, arguments, keywords)
    if keywords == NULL:
        table.configured()
    else:
        family, seed = (<dict>keywords).get("family"), (<dict>keywords).get("seed")
        if len(<dict>keywords) != (family is not None) + (type(seed) is int):
            return call_python_init(table, arguments, keywords)
        config = type(table)._default_config
        if family is None:
            family = config.family
        else:
            config = config_for(config.spec, check_family_argument(family, None), config.max_load)
        configure(table, config, family, seed, 0)
    return store_all(table, arguments[0]) if arguments else 0
