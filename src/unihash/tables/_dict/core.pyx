# optimize: 2
"""Keeps the entries and their index in step as a table grows, shrinks and rehashes.

A new index is always built on the side, and put in place in one step that cannot fail. Hashing and
drawing run Python code, which may change the table or let another thread do so. So a draft checks
the entries' version, and catches up, before it is put in place.
"""

from unihash._base import limits
from unihash.tables._growth import RehashPolicy

cimport cython

from unihash._base.cpython cimport Py_XDECREF, PyErr_CheckSignals, PyObject
from unihash.tables._dict.entries cimport Entries, Item, append
from unihash.tables._dict.entry_index cimport EntryIndex
from unihash.tables._dict.key_hasher cimport KeyHasher
from unihash.tables._dict.scheme cimport CachedHashes, hashes_of


cdef enum:
    MIN_CAPACITY = 64
    FAST_GROWTH = 512  # below this capacity a rebuild costs more than the spare room does
    MIN_HOLES = 32  # fewer are not worth a rebuild

cdef object NOT_HASHED = object()
cdef size_t MAX_TABLE_KEYS = limits.MAX_TABLE_KEYS


class _Outgrown(Exception):
    """The table got more keys than a draft can hold."""


@cython.final
cdef class _Draft:
    """An index under construction, and one attempt of a RehashPolicy."""

    cdef DictCore table
    cdef EntryIndex index
    cdef size_t version
    cdef list keys  # by entry number, the keys whose hashes are in `cache`
    cdef CachedHashes cache
    cdef readonly object capacity, misplaced, fingerprint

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
        while <size_t>len(self.keys) < used:
            self.keys.append(NOT_HASHED)
        for i in range(used):
            if i >= entries.used or entries.items[i].key in (NULL, <PyObject*>self.keys[i]):
                continue
            key = <object>entries.items[i].key
            self.index.hasher.hash_key(key, hashes_of(self.cache, i))
            self.keys[i] = key
            hashed += 1
            if hashed % 4096 == 0:
                PyErr_CheckSignals()
        return hashed


cdef _Draft new_draft(DictCore table, object config, size_t capacity, size_t draw):
    cdef size_t buckets
    buckets, capacity = config.size_for(capacity)
    cdef KeyHasher hasher = None if table.index is None else table.index.hasher
    if (
        hasher is None
        or hasher.config is not config
        or hasher.draw != draw
        or not (hasher.scaled or hasher.buckets == buckets)
    ):
        hasher = KeyHasher(config, buckets, draw)
    cdef _Draft draft = _Draft()
    draft.table, draft.index = table, EntryIndex(hasher, buckets, capacity)
    if hasher.scaled and table.index is not None:
        draft.index.limits_twins = table.index.limits_twins
    draft.catch_up()
    return draft


cdef _Draft settled(DictCore table, _Draft first):
    config = first.index.hasher.config
    return table.rehash_policy.settle(
        first, table.entries.size, lambda capacity, draw: new_draft(table, config, capacity, draw)
    )


cdef int install(_Draft draft) except -1:
    if draft.version != draft.table.entries.version:
        draft.catch_up()
    _previous = draft.table.index  # freeing it can run Python code, so that comes last
    draft.table.index = draft.index
    draft.table.entries.compact()
    return 0


cdef size_t room_above(size_t used) noexcept:
    """The next of 64, 256, 1024, and from there in four equal steps to each doubling."""
    cdef size_t step = MIN_CAPACITY
    while step <= used < 1024:
        step *= 4
    while 8 * step <= used:
        step *= 2
    return (used // step + 1) * step


@cython.no_gc_clear
cdef class DictCore:
    def __cinit__(self, *args, **options):
        self.entries = Entries()
        self.rehash_policy = RehashPolicy()

    cdef int configured(self) except -1:
        """Gives the defaults to a table whose `__init__` was never called, as dict allows that."""
        if self.index is None:
            self._set_up(self._spec())
        return 0

    def _configure(self, config, size_t capacity):
        if not self.rebuild(config, max(capacity or MIN_CAPACITY, self.entries.size)):
            raise RuntimeError("the table grew while it was being set up")
        self._reserve(capacity)

    @property
    def _config(self):
        self.configured()
        return self.index.hasher.config

    @property
    def _rehashes(self):
        return self.rehash_policy.draws

    cdef bint rebuild(self, object config, size_t capacity) except -1:
        """Rebuilds the index, without holes. False if the keys outgrew `capacity` meanwhile."""
        cdef _Draft draft
        cdef size_t draw = 0 if self.index is None else self.index.hasher.draw
        try:
            draft = new_draft(self, config, capacity, draw)
            self.rehash_policy.restart()
            install(settled(self, draft) if draft.index.misplaced else draft)
        except _Outgrown:
            return False
        return True

    cdef int make_room(self) except -1:
        """Takes one step toward `has_room`."""
        cdef size_t size = self.entries.size, used = self.entries.used
        cdef size_t capacity = self.index.capacity
        if size >= capacity:
            if size >= MAX_TABLE_KEYS:
                raise OverflowError(f"a table holds at most {MAX_TABLE_KEYS:,} keys")
            capacity *= 4 if capacity < FAST_GROWTH else 2
            self.rebuild(self.index.hasher.config, min(capacity, MAX_TABLE_KEYS))
        elif used - size >= max(size // 3, <size_t>MIN_HOLES):
            self.rebuild(self.index.hasher.config, capacity)
        else:
            reserve_entries(self, room_above(used))
        return 0

    cdef int recover(self, object new_key) except -1:
        """Looks for a better index, after `new_key` was misplaced. On an error, it is removed."""
        cdef _Draft present, best
        cdef Item item
        cdef size_t entry
        try:
            if self.entries.size < self.rehash_policy.retry_size:
                return 0
            present = _Draft()
            present.index = self.index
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
        cdef DictCore blank = DictCore()
        self.configured()
        blank.index = self.index  # lends its hasher, where that still serves
        cdef _Draft draft = new_draft(blank, self._config, MIN_CAPACITY, self.index.hasher.draw)
        _previous, self.index = self.index, draft.index
        self.entries.swap(discarded)
        return 0

    def _reserve(self, size_t capacity):
        self.configured()
        if capacity > self.index.capacity:
            self.rebuild(self.index.hasher.config, capacity)
        reserve_entries(self, capacity)

    def _shrink(self):
        if self.rebuild(self._config, max(self.entries.size, <size_t>MIN_CAPACITY)):
            self.entries.set_room(0)

    def _copy_from(self, DictCore source not None):
        """Becomes a copy of `source`, with no key hashed or compared."""
        cdef Entries copied = Entries()
        cdef Entries entries = source.entries
        cdef EntryIndex model = None, index = None
        cdef size_t i
        source.configured()
        while model is not source.index:  # another thread may rebuild it while this one allocates
            model = source.index
            index = EntryIndex(model.hasher, model.scheme.buckets, model.capacity)
        index.limits_twins = model.limits_twins
        index.fill(entries, model.cache)
        copied.set_room(entries.size)
        for i in range(entries.first, entries.used):
            if entries.items[i].key != NULL:
                append(copied, <object>entries.items[i].key, <object>entries.items[i].value)
        _previous, self.index = self.index, index
        self.entries.swap(copied)
        self.rehash_policy.draws = source.rehash_policy.draws
        if index.misplaced > model.misplaced:
            self.rebuild(index.hasher.config, index.capacity)


cdef int reserve_entries(DictCore table, size_t room) except -1:
    room = min(room, table.index.scheme.entry_limit)
    if room > table.entries.room:
        table.entries.set_room(room)
    return table.index.cache.reserve(room)
