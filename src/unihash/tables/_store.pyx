"""Entries and their layout, kept in step as a table grows, shrinks and draws again.

A new layout is always built on the side, and put in place in one step that cannot fail. Hashing and
drawing run Python code, which may change the table or let another thread do so. So a draft checks
the entries' version, and catches up, before it is put in place.
"""

from unihash.tables._policy import MAX_ENTRIES, Recovery

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.ref cimport Py_XDECREF

from unihash.tables._entries cimport Entries, Item, append
from unihash.tables._hasher cimport Hasher
from unihash.tables._layout cimport Layout
from unihash.tables._schemes._scheme cimport Codes, code_of


cdef enum:
    MIN_CAPACITY = 64
    QUICK_GROWTH = 512  # below this capacity a rebuild costs more than the spare room does
    MIN_HOLES = 32  # fewer are not worth a rebuild

cdef object NOT_HASHED = object()


class _Outgrown(Exception):
    """The table got more keys than a draft can hold."""


@cython.final
cdef class _Draft:
    """A layout in the making, and one attempt of a Recovery."""

    cdef Store store
    cdef Layout layout
    cdef size_t version
    cdef list keys  # by entry number, the keys whose codes are in `codes`
    cdef Codes codes
    cdef readonly object capacity, misplaced, fingerprint

    cdef int catch_up(self) except -1:
        """Places the table's present keys. No Python code runs between that and its return."""
        cdef Entries entries = self.store.entries
        cdef Codes source = None
        for _ in range(MAX_RESTARTS):
            if entries.size > self.layout.capacity:
                raise _Outgrown
            if self.store.layout is not None and self.store.layout.hasher is self.layout.hasher:
                source = self.store.layout.codes
                break
            if not entries.size or self.hash_new_keys() == 0:
                source = self.codes
                break
        else:
            raise RuntimeError("the table keeps changing while its keys are hashed")
        self.layout.fill(entries, source)
        self.version = entries.version
        return self.report()

    cdef int report(self) except -1:
        self.capacity, self.misplaced = self.layout.capacity, self.layout.misplaced
        self.fingerprint = self.layout.fingerprint
        return 0

    cdef Py_ssize_t hash_new_keys(self) except -1:
        cdef Entries entries = self.store.entries
        cdef size_t i, hashed = 0
        if self.keys is None:
            self.keys, self.codes = [], Codes()
            self.codes.width = self.layout.hasher.width
        cdef size_t used = entries.used
        self.codes.reserve(used)
        while <size_t>len(self.keys) < used:
            self.keys.append(NOT_HASHED)
        for i in range(used):
            if i >= entries.used or entries.items[i].key in (NULL, <PyObject*>self.keys[i]):
                continue
            key = <object>entries.items[i].key
            self.layout.hasher.encode(key, code_of(self.codes, i))
            self.keys[i] = key
            hashed += 1
            if hashed % 4096 == 0:
                PyErr_CheckSignals()
        return hashed


cdef _Draft new_draft(Store store, object plan, size_t capacity, size_t draw):
    cdef size_t buckets
    buckets, capacity = plan.size_for(capacity)
    cdef Hasher hasher = None if store.layout is None else store.layout.hasher
    if (
        hasher is None
        or hasher.plan is not plan
        or hasher.draw != draw
        or not (hasher.scales or hasher.buckets == buckets)
    ):
        hasher = Hasher(plan, buckets, draw)
    cdef _Draft draft = _Draft()
    draft.store, draft.layout = store, Layout(hasher, buckets, capacity)
    draft.catch_up()
    return draft


cdef _Draft settled(Store store, _Draft first):
    plan = first.layout.hasher.plan
    return store.recovery.settle(
        first, store.entries.size, lambda capacity, draw: new_draft(store, plan, capacity, draw)
    )


cdef int install(_Draft draft) except -1:
    if draft.version != draft.store.entries.version:
        draft.catch_up()
    _previous = draft.store.layout  # freeing it can run Python code, so that comes last
    draft.store.layout = draft.layout
    draft.store.entries.compact()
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
cdef class Store:
    def __cinit__(self, *args, **options):
        self.entries = Entries()
        self.recovery = Recovery()

    cdef int configured(self) except -1:
        """Gives the defaults to a table whose `__init__` was never called, as dict allows that."""
        if self.layout is None:
            self._set_up(self._shape())
        return 0

    def _configure(self, plan, size_t capacity):
        if not self.rebuild(plan, max(capacity or MIN_CAPACITY, self.entries.size)):
            raise RuntimeError("the table grew while it was being set up")
        self._reserve(capacity)

    @property
    def _plan(self):
        self.configured()
        return self.layout.hasher.plan

    @property
    def _rehashes(self):
        return self.recovery.draws

    cdef bint rebuild(self, object plan, size_t capacity) except -1:
        """Lays the keys out anew, without holes. False if they outgrew `capacity` meanwhile."""
        cdef _Draft draft
        cdef size_t draw = 0 if self.layout is None else self.layout.hasher.draw
        try:
            draft = new_draft(self, plan, capacity, draw)
            self.recovery.restart()
            install(settled(self, draft) if draft.layout.misplaced else draft)
        except _Outgrown:
            return False
        return True

    cdef int make_room(self) except -1:
        """Takes one step toward `has_room`."""
        cdef size_t size = self.entries.size, used = self.entries.used
        cdef size_t capacity = self.layout.capacity
        if size >= capacity:
            if size >= MAX_ENTRIES:
                raise OverflowError(f"a table holds at most {MAX_ENTRIES:,} keys")
            capacity *= 4 if capacity < QUICK_GROWTH else 2
            self.rebuild(self.layout.hasher.plan, min(capacity, <size_t>MAX_ENTRIES))
        elif used - size >= max(size // 3, <size_t>MIN_HOLES):
            self.rebuild(self.layout.hasher.plan, capacity)
        else:
            reserve_entries(self, room_above(used))
        return 0

    cdef int recover(self, object new_key) except -1:
        """Looks for a better layout, after `new_key` was misplaced. On an error, it is removed."""
        cdef _Draft present, best
        cdef Item item
        cdef size_t entry
        try:
            if self.entries.size < self.recovery.retry_size:
                return 0
            present = _Draft()
            present.layout = self.layout
            self.layout.take_fingerprint(self.entries.used, self.entries)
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
        cdef Store blank = Store()
        self.configured()
        blank.layout = self.layout  # lends its hasher, where that still serves
        cdef _Draft draft = new_draft(blank, self._plan, MIN_CAPACITY, self.layout.hasher.draw)
        _previous, self.layout = self.layout, draft.layout
        self.entries.swap(discarded)
        return 0

    def _reserve(self, size_t capacity):
        self.configured()
        if capacity > self.layout.capacity:
            self.rebuild(self.layout.hasher.plan, capacity)
        reserve_entries(self, capacity)

    def _shrink(self):
        if self.rebuild(self._plan, max(self.entries.size, <size_t>MIN_CAPACITY)):
            self.entries.set_room(0)

    def _copy_from(self, Store source not None):
        """Becomes a copy of `source`, with no key hashed or compared."""
        cdef Entries copied = Entries()
        cdef Entries entries = source.entries
        cdef Layout model = None, layout = None
        cdef size_t i
        source.configured()
        while model is not source.layout:  # another thread may rebuild it while this one allocates
            model = source.layout
            layout = Layout(model.hasher, model.scheme.buckets, model.capacity)
        layout.fill(entries, model.codes)
        copied.set_room(entries.size)
        for i in range(entries.first, entries.used):
            if entries.items[i].key != NULL:
                append(copied, <object>entries.items[i].key, <object>entries.items[i].value)
        _previous, self.layout = self.layout, layout
        self.entries.swap(copied)
        self.recovery.draws = source.recovery.draws
        if layout.misplaced > model.misplaced:
            self.rebuild(layout.hasher.plan, layout.capacity)


cdef int reserve_entries(Store store, size_t room) except -1:
    room = min(room, store.layout.scheme.entry_limit)
    if room > store.entries.room:
        store.entries.set_room(room)
    return store.layout.codes.reserve(room)
