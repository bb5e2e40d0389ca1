# optimize: 1
"""IntTable's one-key calls, and the transactions in which every change runs."""

from unihash._storage.errors import refuse_change
from unihash.tables._dict.iteration import ITEMS, KEYS
from unihash.tables._unboxed.resizing import rehashed

cimport cython
from libc.stdint cimport int64_t

from unihash._hashing.function cimport is_outside_domain
from unihash.tables._unboxed.int_keys cimport query_key, storable
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.passes cimport store_some
from unihash.tables._unboxed.slot cimport VACANT, Slot
from unihash.tables._unboxed.slot_array cimport Homes, KeyValues, SlotArray

cdef object NO_DEFAULT = object()


@cython.no_gc_clear
cdef class IntCore:
    """A change runs from `begin` to `commit` or `roll_back`, all in one compiled call. So Ctrl-C,
    which comes only where Python code runs or signals are checked, cannot leave it unfinished.
    """

    def __cinit__(self):
        self.lock = ReaderWriterLock()

    cdef SlotArray current(self):
        """The array, with no change by another thread under way."""
        self.lock.await_writer()
        if self.array is None:
            raise RuntimeError(f"{type(self).__name__}.__init__ has not called that of IntTable")
        return self.array

    cdef SlotArray begin(self, size_t count):
        """Shuts out other threads for a change of `count` keys, and returns the array before."""
        if self.is_mapped:
            refuse_change(self)
        if self.array is None:
            self.current()
        self.lock.acquire_write(count != 1)
        cdef SlotArray before = self.array
        try:
            self.array = before.begin(count)
        except BaseException:
            self.lock.writer = 0
            raise
        return before

    cdef void commit(self, SlotArray before) noexcept:
        before.commit()
        self.lock.writer = 0

    cdef int roll_back(self, SlotArray before) except -1:
        try:
            self.array = before
            return before.roll_back()
        finally:
            self.lock.writer = 0

    def _start(self, SlotArray array not None, bint is_mapped=False):
        """Takes a new array in place of any other."""
        self.lock.acquire_write(True)
        before = self.array
        if before is not None:
            array.version = self.array.version + 1
        self.array, self.is_mapped = array, is_mapped
        self.lock.writer = 0

    def _is_started(self):
        return self.array is not None

    def _slot_array(self):
        return self.current()

    def _inspect(self, reader):
        """`reader(array)`, while no thread changes it."""
        self.current()
        self.lock.acquire_read()
        try:
            return reader(self.array)
        finally:
            self.lock.release_read()

    def _replace(self, maker):
        """Takes `maker(array)` in place of the array, while no other thread uses it."""
        cdef SlotArray before = self.begin(0)
        try:
            self.array = <SlotArray?>maker(before)
        finally:
            self.commit(before)

    cdef object look_up(self, object key):
        """The value, or None."""
        cdef int64_t word
        cdef Homes homes
        if not query_key(key, &word):
            return None
        cdef SlotArray array = self.current()
        if not hash_query(array, word, &homes):
            return None
        # A Python family lets other threads in. If one replaced the array, this one still holds
        # what was true during the call.
        self.lock.await_writer()
        return value_in(array, word, homes)

    cdef int store(self, KeyValues pairs, size_t count) except -1:
        """Stores pairs as part of a change, and rehashes as needed."""
        cdef size_t tolerated, stored, done = 0, size_before = self.array.size
        while True:
            tolerated = self.array.rehash_policy.retry_size if self.array.misplaced else 0
            stored = store_some(self.array, pairs, count - done, tolerated)
            pairs.keys += stored
            pairs.values += stored * pairs.step
            done += stored
            if self.array.size > self.array.capacity or (
                self.array.misplaced and self.array.size >= self.array.rehash_policy.retry_size
            ):
                # The rest of the batch is likely to bring new keys at the same rate.
                new = <double>(self.array.size - size_before) * count / max(done, <size_t>1)
                self.array = rehashed(self.array, size_before + <size_t>new)
            if done == count:
                return 0

    cdef object take(self, object key):
        """Removes the key, and returns its value or None."""
        cdef int64_t word
        cdef Homes homes
        cdef bint is_int = query_key(key, &word)
        cdef SlotArray before = self.begin(1)
        value = None
        try:
            if is_int and hash_query(before, word, &homes):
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

    def get(self, key, default=None):
        """The value of `key`, or `default`."""
        value = self.look_up(key)
        return default if value is None else value

    def __setitem__(self, key, value):
        cdef int64_t word = storable(key, "a key"), number = storable(value, "a value")
        cdef SlotArray before = self.begin(1)
        try:
            self.store(KeyValues(&word, &number, 0, False), 1)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)

    def setdefault(self, key, default=None):
        """The value of `key`, which first is set to the int `default` if it has none."""
        cdef int64_t word, number
        cdef Homes homes
        value = self.look_up(key)
        if value is not None:
            return value
        word, number = storable(key, "a key"), storable(default, "a value")
        cdef SlotArray before = self.begin(1)
        try:
            before.hash_one(word, &homes)
            value = value_in(before, word, homes)  # another thread may have come first
            if value is None:
                value = number
                self.store(KeyValues(&word, &number, 0, False), 1)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return value

    def __delitem__(self, key):
        if self.take(key) is None:
            raise KeyError(key)

    def pop(self, key, default=NO_DEFAULT):
        """Removes `key` and returns its value, or else `default`, or else raises KeyError."""
        value = self.take(key)
        if value is None and default is NO_DEFAULT:
            raise KeyError(key)
        return default if value is None else value

    def popitem(self):
        """Removes and returns some item. Emptying a table by it takes linear time."""
        cdef Homes homes
        cdef SlotArray before = self.begin(1)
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
        return _SlotIterator(self, KEYS, False)

    def _iterate(self, part, backwards):
        return _SlotIterator(self, part, backwards)


cdef inline bint hash_query(SlotArray array, int64_t key, Homes* homes) except -1:
    """False if the family does not take the key."""
    try:
        array.hash_one(key, homes)
    except Exception as error:
        if not is_outside_domain(error, key):
            raise
        return False
    return True


cdef inline object value_in(SlotArray array, int64_t key, Homes homes):
    cdef Slot* slot = array.find(key, homes) if key != VACANT else NULL
    return <object>slot.value if slot else array.overflow_value(key)


cdef tuple some_item(SlotArray array, size_t* finger):
    cdef size_t _
    if array.overflow_count:
        # Unlike next(reversed(...)), this does not walk again over the keys already removed.
        key, value = item = array.overflow.popitem()
        array.overflow[key] = value
        return item
    for _ in range(array.slot_count if array.size else 0):
        if finger[0] >= array.slot_count:
            finger[0] = array.slot_count - 1
        if array.slots[finger[0]].key != VACANT:
            return array.slots[finger[0]].key, array.slots[finger[0]].value
        finger[0] -= 1
    raise KeyError("popitem(): table is empty")


@cython.final
cdef class _SlotIterator:
    """An iterator over the slots and then the overflow area, or the other way round."""

    cdef IntCore table
    cdef list overflow_keys
    cdef size_t version, done
    cdef bint backwards, gives_keys, gives_items

    def __cinit__(self, IntCore table not None, part, bint backwards):
        cdef SlotArray array = table.current()
        self.table, self.version, self.overflow_keys = table, array.version, list(array.overflow)
        self.backwards, self.gives_keys, self.gives_items = backwards, part == KEYS, part == ITEMS

    def __iter__(self):
        return self

    def __next__(self):
        cdef IntCore table = self.table
        if table is None:
            raise StopIteration
        cdef SlotArray array = table.current()
        if array.version != self.version:
            raise RuntimeError(f"{type(table).__name__} changed size during iteration")
        cdef size_t at, end = array.slot_count + len(self.overflow_keys)
        while self.done < end:
            at = end - 1 - self.done if self.backwards else self.done
            self.done += 1
            if at >= array.slot_count:
                key = self.overflow_keys[at - array.slot_count]
                return self.part_of(key, array.overflow[key])
            if array.slots[at].key != VACANT:
                return self.part_of(array.slots[at].key, array.slots[at].value)
        self.table = None
        raise StopIteration

    cdef inline object part_of(self, int64_t key, int64_t value):
        if self.gives_items:
            return key, value
        return key if self.gives_keys else value
