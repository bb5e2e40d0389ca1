"""IntTable's one-key calls, and how any call comes to read or change the layout."""

from unihash.storage._errors import refuse_change
from unihash.tables._int_growth import mended
from unihash.tables._walk import ITEMS, KEYS

cimport cython
from libc.stdint cimport int64_t

from unihash.tables._int_gate cimport Gate
from unihash.tables._int_keys cimport sought, storable
from unihash.tables._int_layout cimport Homes, Layout, Pairs
from unihash.tables._int_lines cimport VACANT, Slot
from unihash.tables._int_passes cimport is_refusal, store_some

cdef object NO_DEFAULT = object()


@cython.no_gc_clear
cdef class IntCore:
    """A change runs from `begin` to `commit` or `roll_back`, all in one compiled call. So Ctrl-C,
    which comes only where Python code runs or signals are checked, cannot leave it unfinished.
    """

    def __cinit__(self):
        self.gate = Gate()

    cdef Layout current(self):
        """The layout, with no change by another thread under way."""
        self.gate.await_writer()
        if self.layout is None:
            raise RuntimeError(f"{type(self).__name__}.__init__ has not called that of IntTable")
        return self.layout

    cdef Layout begin(self, size_t count):
        """Shuts out other threads for a change of `count` keys, and returns the layout before."""
        if self.is_mapped:
            refuse_change(self)
        if self.layout is None:
            self.current()
        self.gate.enter_to_write(count != 1)
        cdef Layout before = self.layout
        try:
            self.layout = before.begin(count)
        except BaseException:
            self.gate.writer = 0
            raise
        return before

    cdef void commit(self, Layout before) noexcept:
        before.commit()
        self.gate.writer = 0

    cdef int roll_back(self, Layout before) except -1:
        try:
            self.layout = before
            return before.roll_back()
        finally:
            self.gate.writer = 0

    def _start(self, Layout layout not None, bint is_mapped=False):
        """Takes a new layout in place of any other."""
        self.gate.enter_to_write(True)
        before = self.layout
        if before is not None:
            layout.version = self.layout.version + 1
        self.layout, self.is_mapped = layout, is_mapped
        self.gate.writer = 0

    def _layout(self):
        return self.current()

    def _inspect(self, reader):
        """`reader(layout)`, while no thread changes it."""
        self.current()
        self.gate.enter_to_read()
        try:
            return reader(self.layout)
        finally:
            self.gate.leave_reading()

    def _replace(self, maker):
        """Takes `maker(layout)` in place of the layout, while no other thread uses it."""
        cdef Layout before = self.begin(0)
        try:
            self.layout = <Layout?>maker(before)
        finally:
            self.commit(before)

    cdef object look_up(self, object key):
        """The value, or None."""
        cdef int64_t word
        cdef Homes homes
        if not sought(key, &word):
            return None
        cdef Layout layout = self.current()
        if not hash_sought(layout, word, &homes):
            return None
        # A Python family lets other threads in. If one replaced the layout, this one still holds
        # what was true during the call.
        self.gate.await_writer()
        return value_in(layout, word, homes)

    cdef int store(self, Pairs pairs, size_t count) except -1:
        """Stores pairs as part of a change, and takes new layouts as needed."""
        cdef size_t tolerated, stored, done = 0, size_before = self.layout.size
        while True:
            tolerated = self.layout.recovery.retry_size if self.layout.misplaced else 0
            stored = store_some(self.layout, pairs, count - done, tolerated)
            pairs.keys += stored
            pairs.values += stored * pairs.step
            done += stored
            if self.layout.size > self.layout.capacity or (
                self.layout.misplaced and self.layout.size >= self.layout.recovery.retry_size
            ):
                # The rest of the batch is likely to bring new keys at the same rate.
                new = <double>(self.layout.size - size_before) * count / max(done, <size_t>1)
                self.layout = mended(self.layout, size_before + <size_t>new)
            if done == count:
                return 0

    cdef object take(self, object key):
        """Removes the key, and returns its value or None."""
        cdef int64_t word
        cdef Homes homes
        cdef bint is_int = sought(key, &word)
        cdef Layout before = self.begin(1)
        value = None
        try:
            if is_int and hash_sought(before, word, &homes):
                value = value_in(before, word, homes)
                before.remove(word, homes)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return value

    def __len__(self):
        return self.current().size

    def __contains__(self, key):
        return self.look_up(key) is not None

    def __getitem__(self, key):
        value = self.look_up(key)
        if value is not None:
            return value
        missing = getattr(type(self), "__missing__", None)
        if missing is None:
            raise KeyError(key)
        return missing(self, key)

    def get(self, key, default=None, /):
        """The value of `key`, or `default`."""
        value = self.look_up(key)
        return default if value is None else value

    def __setitem__(self, key, value):
        cdef int64_t word = storable(key, "a key"), number = storable(value, "a value")
        cdef Layout before = self.begin(1)
        try:
            self.store(Pairs(&word, &number, 0, False), 1)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)

    def setdefault(self, key, default=None, /):
        """The value of `key`, which first is set to the int `default` if it has none."""
        cdef int64_t word, number
        cdef Homes homes
        value = self.look_up(key)
        if value is not None:
            return value
        word, number = storable(key, "a key"), storable(default, "a value")
        cdef Layout before = self.begin(1)
        try:
            before.hash_one(word, &homes)
            value = value_in(before, word, homes)  # another thread may have come first
            if value is None:
                value = number
                self.store(Pairs(&word, &number, 0, False), 1)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return value

    def __delitem__(self, key):
        if self.take(key) is None:
            raise KeyError(key)

    def pop(self, key, default=NO_DEFAULT, /):
        """Removes `key` and returns its value, or else `default`, or else raises KeyError."""
        value = self.take(key)
        if value is None and default is NO_DEFAULT:
            raise KeyError(key)
        return default if value is None else value

    def popitem(self):
        """Removes and returns some item. Emptying a table by it takes linear time."""
        cdef Homes homes
        cdef Layout before = self.begin(1)
        try:
            item = some_item(before, &self.finger)
            before.hash_one(item[0], &homes)
            before.remove(item[0], homes)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return item

    def home(self, key):
        """The first bucket that the family gives `key`."""
        cdef Homes homes
        cdef int64_t word = storable(key, "a key")
        self.current().hash_one(word, &homes)
        return homes.first

    def __iter__(self):
        return _Walk(self, KEYS, False)

    def _walk(self, part, backwards):
        return _Walk(self, part, backwards)


cdef inline bint hash_sought(Layout layout, int64_t key, Homes* homes) except -1:
    """False if the family does not take the key."""
    try:
        layout.hash_one(key, homes)
    except Exception as error:
        if not is_refusal(error):
            raise
        return False
    return True


cdef inline object value_in(Layout layout, int64_t key, Homes homes):
    cdef Slot* slot = layout.find(key, homes) if key != VACANT else NULL
    return <object>slot.value if slot else layout.value_aside(key)


cdef tuple some_item(Layout layout, size_t* finger):
    cdef size_t _
    if layout.aside_count:
        # Unlike next(reversed(...)), this does not walk again over the keys already removed.
        key, value = item = layout.aside.popitem()
        layout.aside[key] = value
        return item
    for _ in range(layout.slot_count if layout.size else 0):
        if finger[0] >= layout.slot_count:
            finger[0] = layout.slot_count - 1
        if layout.slots[finger[0]].key != VACANT:
            return layout.slots[finger[0]].key, layout.slots[finger[0]].value
        finger[0] -= 1
    raise KeyError("popitem(): table is empty")


@cython.final
cdef class _Walk:
    """An iterator over the slots and then the keys that lie aside, or the other way round."""

    cdef IntCore table
    cdef list keys_aside
    cdef size_t version, done
    cdef bint backwards, gives_keys, gives_items

    def __cinit__(self, IntCore table not None, part, bint backwards):
        cdef Layout layout = table.current()
        self.table, self.version, self.keys_aside = table, layout.version, list(layout.aside)
        self.backwards, self.gives_keys, self.gives_items = backwards, part == KEYS, part == ITEMS

    def __iter__(self):
        return self

    def __next__(self):
        cdef IntCore table = self.table
        if table is None:
            raise StopIteration
        cdef Layout layout = table.current()
        if layout.version != self.version:
            raise RuntimeError(f"{type(table).__name__} changed size during iteration")
        cdef size_t at, end = layout.slot_count + len(self.keys_aside)
        while self.done < end:
            at = end - 1 - self.done if self.backwards else self.done
            self.done += 1
            if at >= layout.slot_count:
                key = self.keys_aside[at - layout.slot_count]
                return self.part_of(key, layout.aside[key])
            if layout.slots[at].key != VACANT:
                return self.part_of(layout.slots[at].key, layout.slots[at].value)
        self.table = None
        raise StopIteration

    cdef inline object part_of(self, int64_t key, int64_t value):
        if self.gives_items:
            return key, value
        return key if self.gives_keys else value
