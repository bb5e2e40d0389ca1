"""The one-key calls, and the transactions in which every change runs."""

from unihash._storage.errors import refuse_change
from unihash.tables._dict.iteration import ITEMS, KEYS
from unihash.tables._unboxed.resizing import rehashed

cimport cython
from libc.stdint cimport int64_t

from unihash._hashing.function cimport is_outside_domain
from unihash._inputs.column cimport Column
from unihash.tables._unboxed.int64s cimport storable
from unihash.tables._unboxed.key_batch cimport KeyBatch, Update
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.passes cimport store_some
from unihash.tables._unboxed.slot cimport VACANT, Slot
from unihash.tables._unboxed.slot_array cimport Homes, SlotArray

cdef object NO_DEFAULT = object()


@cython.no_gc_clear
cdef class UnboxedCore:
    """A change runs from `begin` to `commit` or `roll_back`, all in one compiled call. So Ctrl-C,
    which comes only where Python code runs or signals are checked, cannot leave it unfinished.
    """

    def __cinit__(self):
        self.lock = ReaderWriterLock()

    cdef object plain_key(self, object key):
        raise NotImplementedError

    cdef bint locate(self, SlotArray array, object key, int64_t* word, Homes* homes) except -1:
        raise NotImplementedError

    cdef KeyBatch batch_of_one(self, object key):
        raise NotImplementedError

    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls):
        raise NotImplementedError

    @cython.final
    cdef SlotArray current(self):
        """The array, with no change by another thread under way."""
        self.lock.await_writer()
        if self.array is None:
            raise RuntimeError(f"{type(self).__name__}.__init__ has not called that of its base")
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

    @cython.final
    cdef object value_in(self, SlotArray array, object key, int64_t* word, Homes* homes):
        """The value of a plain key, or None."""
        try:
            if key is None or not self.locate(array, key, word, homes):
                return None
        except Exception as error:
            if not is_outside_domain(error, key):
                raise
            return None
        cdef Slot* slot = array.find(word[0], homes[0]) if word[0] != VACANT else NULL
        return <object>slot.value if slot else array.overflow_value(word[0])

    @cython.final
    cdef object look_up(self, object key):
        """If another thread replaces the array meanwhile, the old one holds what was true."""
        cdef int64_t word
        cdef Homes homes
        key = self.plain_key(key)
        return self.value_in(self.current(), key, &word, &homes)

    cdef int store(self, KeyBatch keys, Update update) except -1:
        """Stores keys as part of a change, and rehashes as needed."""
        cdef size_t tolerated, done = 0, size_before = self.array.size
        while True:
            tolerated = self.array.rehash_policy.retry_size if self.array.misplaced else 0
            done = store_some(self.array, keys, update, done, tolerated)
            if self.array.size > self.array.capacity or (
                self.array.misplaced and self.array.size >= self.array.rehash_policy.retry_size
            ):
                # The rest of the batch is likely to bring new keys at the same rate.
                new = <double>(self.array.size - size_before) * keys.count / max(done, <size_t>1)
                self.array = rehashed(self.array, size_before + <size_t>new)
            if done == keys.count:
                return 0

    cdef int store_whole(self, KeyBatch keys, Update update) except -1:
        """Stores keys as a change of its own."""
        cdef SlotArray before = self.begin(keys.count)
        try:
            self.store(keys, update)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return 0

    cdef object take(self, object key):
        """Removes the key, and returns its value or None."""
        cdef int64_t word
        cdef Homes homes
        key = self.plain_key(key)
        cdef SlotArray before = self.begin(1)
        try:
            value = self.value_in(before, key, &word, &homes)
            if value is not None:
                before.remove(word, homes)
                self.array = before.reclaimed()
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
        """Returns the value of `key`, or `default` if it is missing."""
        value = self.look_up(key)
        return default if value is None else value

    def __setitem__(self, key, value):
        cdef KeyBatch batch = self.batch_of_one(key)
        cdef int64_t number = storable(value, "a value")
        self.store_whole(batch, Update(&number, 0, False, NULL))

    def setdefault(self, key, default=None):
        """Returns the value of `key`, after storing the int `default` for it if it is missing."""
        cdef int64_t word, number
        cdef Homes homes
        value = self.look_up(key)
        if value is not None:
            return value
        cdef KeyBatch batch = self.batch_of_one(key)
        key, number = self.plain_key(key), storable(default, "a value")
        cdef SlotArray before = self.begin(1)
        try:
            value = self.value_in(before, key, &word, &homes)  # another thread may have come first
            if value is None:
                value = number
                self.store(batch, Update(&number, 0, False, NULL))
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return value

    def __delitem__(self, key):
        if self.take(key) is None:
            raise KeyError(key)

    def pop(self, key, default=NO_DEFAULT):
        """Removes `key` and returns its value.

        For a missing key it returns `default`, or raises `KeyError` if no default is given.
        """
        value = self.take(key)
        if value is None and default is NO_DEFAULT:
            raise KeyError(key)
        return default if value is None else value

    def popitem(self):
        """Removes and returns an arbitrary item. Emptying a table this way takes linear time."""
        cdef Homes homes
        cdef SlotArray before = self.begin(1)
        try:
            word, value = some_item(before, &self.finger)
            item = before.key_of(word), value
            before.hash_one(word, &homes)
            before.remove(word, homes)
            self.array = before.reclaimed()
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return item

    def home(self, key):
        """Returns the home bucket of `key`, which a lookup reads first. The key may be absent."""
        cdef Homes homes
        cdef int64_t word
        self.batch_of_one(key)
        key = self.plain_key(key)
        self.locate(self.current(), key, &word, &homes)
        return homes.first

    def __iter__(self):
        return _SlotIterator(self, KEYS, False)

    def _iterate(self, part, backwards):
        return _SlotIterator(self, part, backwards)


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

    cdef UnboxedCore table
    cdef list overflow_keys
    cdef size_t version, done
    cdef bint backwards, gives_keys, gives_items

    def __cinit__(self, UnboxedCore table not None, part, bint backwards):
        cdef SlotArray array = table.current()
        self.table, self.version, self.overflow_keys = table, array.version, list(array.overflow)
        self.backwards, self.gives_keys, self.gives_items = backwards, part == KEYS, part == ITEMS

    def __iter__(self):
        return self

    def __next__(self):
        cdef UnboxedCore table = self.table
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
                return self.part_of(array, key, array.overflow[key])
            if array.slots[at].key != VACANT:
                return self.part_of(array, array.slots[at].key, array.slots[at].value)
        self.table = None
        raise StopIteration

    cdef inline object part_of(self, SlotArray array, int64_t word, int64_t value):
        if self.gives_items:
            return array.key_of(word), value
        return array.key_of(word) if self.gives_keys else value
