"""Keeps the entries and their index in step whenever that index is replaced.

A new index is always built on the side, and put in place in one step that cannot fail. Hashing and
drawing run Python code, which may change the table or let another thread do so. So a draft checks
the entries' version, and catches up, before it is put in place.
"""

from unihash.tables._growth import RehashPolicy

cimport cython

from unihash._base.cpython cimport Py_XDECREF, PyErr_CheckSignals, PyList_GET_ITEM, PyObject
from unihash.tables._dict.entries cimport Entries, Item
from unihash.tables._dict.entry_index cimport (
    MIN_CAPACITY,
    EntryIndex,
    blank_index,
    new_index,
    new_scan,
)
from unihash.tables._dict.key_hasher cimport KeyHasher, TableOptions, hash_key, new_options
from unihash.tables._dict.scheme cimport CachedHashes, hashes_of

cdef object NOT_HASHED = object()


class _Outgrown(Exception):
    """The table got more keys than a draft can hold."""


@cython.final
cdef class _Draft:
    """An index under construction, and one attempt of a RehashPolicy."""

    cdef DictCore table
    cdef TableOptions options
    cdef EntryIndex index
    cdef size_t version
    cdef list keys  # by entry number, the keys whose hashes are in `cache`
    cdef CachedHashes cache
    cdef readonly size_t capacity, misplaced, fingerprint

    cdef int catch_up(self) except -1:
        """Places the table's present keys. No Python code runs between that and its return."""
        cdef Entries entries = self.table.entries
        cdef CachedHashes source = None
        for _ in range(MAX_RESTARTS):
            if entries.size > self.index.capacity:
                raise _Outgrown
            if self.table.index is not None and self.table.index.hasher is self.index.hasher:
                source = self.table.index.cache
                break
            if not entries.size or self.hash_new_keys() == 0:
                source = self.cache
                break
        else:
            raise RuntimeError("the table keeps changing while its keys are hashed")
        self.index.fill(entries, source)
        self.version = entries.version
        return self.report()

    cdef int report(self) except -1:
        self.capacity, self.misplaced = self.index.capacity, self.index.misplaced
        self.fingerprint = self.index.fingerprint
        return 0

    cdef Py_ssize_t hash_new_keys(self) except -1:
        cdef Entries entries = self.table.entries
        cdef size_t i, hashed = 0
        if self.keys is None:
            self.keys, self.cache = [], CachedHashes()
            self.cache.width = self.index.hasher.width
        cdef size_t used = entries.used
        self.cache.reserve(used)
        self.index.hasher.expect(used)
        self.keys += [NOT_HASHED] * (<Py_ssize_t>used - len(self.keys))
        for i in range(used):
            if i >= entries.used or entries.items[i].key in (NULL, PyList_GET_ITEM(self.keys, i)):
                continue
            key = <object>entries.items[i].key
            hash_key(self.index.hasher, key, hashes_of(self.cache, i))
            self.keys[<Py_ssize_t>i] = key
            hashed += 1
            if hashed % 4096 == 0:
                PyErr_CheckSignals()
        return hashed


cdef EntryIndex index_for(DictCore table, TableOptions options, size_t capacity, size_t draw):
    """An index to fill, with the table's present hasher if that still serves."""
    cdef size_t buckets
    if capacity == SCANNING:
        return new_scan(blank_index(options.config).hasher)
    buckets, capacity = options.config.size_for(capacity)
    cdef KeyHasher hasher = None if table.index is None else table.index.hasher
    if (
        hasher is None
        or hasher.options is not options
        or hasher.draw != draw
        or not (hasher.scaled or hasher.buckets == buckets)
    ):
        hasher = KeyHasher(options, buckets, draw)
    cdef EntryIndex index = new_index(hasher, buckets, capacity)
    index.limits_twins = hasher.scaled and table.index is not None and table.index.limits_twins
    return index


cdef _Draft new_draft(DictCore table, TableOptions options, size_t capacity, size_t draw):
    cdef _Draft draft = _Draft.__new__(_Draft)
    draft.table, draft.options = table, options
    draft.index = index_for(table, options, capacity, draw)
    draft.catch_up()
    return draft


cdef _Draft settled(DictCore table, _Draft first):
    options = first.options
    if table.rehash_policy is None:
        table.rehash_policy = RehashPolicy()
    return table.rehash_policy.settle(
        first, table.entries.size, lambda capacity, draw: new_draft(table, options, capacity, draw)
    )


cdef int install(_Draft draft) except -1:
    cdef DictCore table = draft.table
    if draft.version != table.entries.version:
        draft.catch_up()
    # Freeing these can run Python code, so that comes last.
    _previous_index, _previous_options = table.index, table.options
    table.index, table.options = draft.index, draft.options
    table.entries.compact()
    return 0


@cython.no_gc_clear
cdef class DictCore:
    def __cinit__(self):
        self.entries = Entries.__new__(Entries)

    cdef int configured(self) except -1:
        """Gives the defaults to a table that has no options yet."""
        if self.index is None:
            blank = blank_index(type(self)._default_config)
            if self.index is None:
                self.index = blank
        return 0

    cdef TableOptions own_options(self):
        self.configured()
        if self.options is None:
            config = self.index.hasher.options.config
            options = new_options(config, config.family, None)
            if self.options is None:
                self.options = options
        return self.options

    @property
    def _table_options(self):
        return self.own_options()

    @property
    def _rehashes(self):
        return 0 if self.rehash_policy is None else self.rehash_policy.draws

    cdef bint rebuild(self, TableOptions options, size_t capacity) except -1:
        """Rebuilds the index, without holes. False if the keys outgrew `capacity` meanwhile."""
        cdef _Draft draft
        cdef size_t draw = 0 if self.index is None else self.index.hasher.draw
        try:
            draft = new_draft(self, options, capacity, draw)
            if self.rehash_policy is not None:
                self.rehash_policy.restart()
            install(settled(self, draft) if draft.index.misplaced else draft)
        except _Outgrown:
            return False
        return True

    cdef int recover(self, object new_key) except -1:
        """Looks for a better index, after `new_key` was misplaced. On an error, it is removed."""
        cdef _Draft present, best
        cdef Item item
        cdef size_t entry
        try:
            if self.rehash_policy is not None and self.entries.size < self.rehash_policy.retry_size:
                return 0
            present = _Draft()
            present.index, present.options = self.index, self.options
            self.index.take_fingerprint(self.entries.used, self.entries)
            present.report()
            best = settled(self, present)
            if best is not present:
                install(best)
        except _Outgrown:
            pass
        except BaseException:
            for entry in reversed(range(self.entries.used)):
                if self.entries.items[entry].key == <PyObject*>new_key:
                    item = take(self, entry)
                    Py_XDECREF(item.key)
                    Py_XDECREF(item.value)
                    break
            raise
        return 0

    cdef int empty_into(self, Entries discarded) except -1:
        """Moves all entries out, and goes back to the least size."""
        cdef TableOptions options = self.own_options()
        cdef EntryIndex index
        if options.config.is_shared:
            index = blank_index(options.config)
        else:
            index = index_for(self, options, MIN_CAPACITY, self.index.hasher.draw)
            index.scheme.clear()
        _previous_index, _previous_options = self.index, self.options
        self.index, self.options = index, options
        self.entries.swap(discarded)
        return 0
