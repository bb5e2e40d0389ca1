"""The one-key calls, and the transactions in which every change runs."""

from unihash._storage.errors import refuse_change
from unihash.tables._dict.iteration import ITEMS, KEYS
from unihash.tables._unboxed.resizing import rehashed

cimport cython
from libc.stdint cimport int64_t

from unihash._hashing.function cimport is_outside_domain
from unihash.tables._unboxed.codecs cimport Codec
from unihash.tables._unboxed.int64s cimport storable
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.order cimport is_at_an_end, last_item, next_used, turn_order
from unihash.tables._unboxed.passes cimport store_some
from unihash.tables._unboxed.slot cimport VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport SlotArray
from unihash.tables._unboxed.values cimport Update

cdef object NO_DEFAULT = object()


@cython.no_gc_clear
cdef class UnboxedCore:
    """A change runs from `begin` to `commit` or `roll_back`, all in one compiled call. So Ctrl-C,
    which comes only where Python code runs or signals are checked, cannot leave it unfinished.
    """

    def __cinit__(self):
        self.lock = ReaderWriterLock()

    @cython.final
    cdef Codec started_codec(self):
        if self.codec is None:
            raise RuntimeError(f"{type(self).__name__}.__init__ has not called that of its base")
        return self.codec

    @cython.final
    cdef SlotArray current(self):
        """The array, with no change by another thread under way."""
        self.lock.await_writer()
        if self.array is None:
            self.started_codec()
        return self.array

    cdef SlotArray begin(self, size_t count):
        """Shuts out other threads for a change of `count` keys, and returns the array before."""
        if self.is_mapped:
            refuse_change(self, self.noun)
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

    def _start(self, Codec codec not None, SlotArray array not None, is_mapped=False, noun=None):
        """Takes a new array in place of any other."""
        # The codec's batches rely on the key kind, and some may be under way.
        if type(array.keys) is not type(codec.key_kind) or self.codec not in (None, codec):
            raise TypeError("a table cannot change its type of key")
        self.lock.acquire_write(True)
        before = self.array
        if before is not None:
            array.version = self.array.version + 1
        self.codec, self.array, self.is_mapped = codec, array, is_mapped
        self.noun = noun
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
    cdef bint locate(self, SlotArray array, object key, Slot* item, Homes* homes) except -1:
        """Whether a canonical key, or None, is stored."""
        try:
            return key is not None and array.keys.locate(array, self.lock, key, item, homes)
        except Exception as error:
            if not is_outside_domain(error, key):
                raise
            return False

    @cython.final
    cdef object look_up(self, object key):
        """If another thread replaces the array meanwhile, the old one holds what was true."""
        cdef Slot item
        cdef Homes homes
        key = self.started_codec().canonical(key)
        return <object>item.value if self.locate(self.current(), key, &item, &homes) else None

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

    cdef int remove(self, int64_t word, Homes homes) except -1:
        """Removes one stored key as the whole of a change."""
        cdef bint turns = word != VACANT and is_at_an_end(self.array, word)
        self.array.remove(word, homes)
        if turns:
            turn_order(self.array)
        return self.reclaim()

    cdef int reclaim(self) except -1:
        """Gives back the memory of removed keys once that pays. Only a change may call it."""
        if self.array.keys.is_wasteful(self.array.slot_count):
            try:
                self.array = self.array.trimmed()
            except MemoryError:  # which is no reason to refuse a removal
                pass
        return 0

    cdef object take(self, object key):
        """Removes the key, and returns its value or None."""
        cdef Slot item
        cdef Homes homes
        key, value = self.started_codec().canonical(key), None
        cdef SlotArray before = self.begin(1)
        try:
            if self.locate(before, key, &item, &homes):
                value = item.value
                self.remove(item.key, homes)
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
        if getattr(type(self), "__missing__", None) is None:
            raise KeyError(key)
        return self.__missing__(key)

    def get(self, key, default=None):
        """Returns the value of `key`, or `default` if it is missing."""
        value = self.look_up(key)
        return default if value is None else value

    def __setitem__(self, key, value):
        cdef KeyBatch batch = self.started_codec().batch_of_one(key)
        cdef int64_t number = storable(value, "a value")
        self.store_whole(batch, Update(&number, 0, False, NULL))

    def setdefault(self, key, default=None):
        """Returns the value of `key`, after storing the int `default` for it if it is missing."""
        cdef int64_t number
        cdef Slot item
        cdef Homes homes
        value = self.look_up(key)
        if value is not None:
            return value
        cdef KeyBatch batch = self.started_codec().batch_of_one(key)
        key, number = self.codec.canonical(key), storable(default, "a value")
        cdef SlotArray before = self.begin(1)
        try:
            if self.locate(before, key, &item, &homes):  # another thread has come first
                value = item.value
            else:
                value = number
                self.store(batch, Update(&number, 0, False, NULL))
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return value

    def _increment(self, key, amount):
        cdef Slot item
        cdef Homes homes
        cdef KeyBatch batch = self.started_codec().batch_of_one(key)
        cdef int64_t number = storable(amount, "amount")
        key = self.codec.canonical(key)
        cdef SlotArray before = self.begin(1)
        try:
            self.store(batch, Update(&number, 0, True, NULL))
            self.locate(self.array, key, &item, &homes)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return item.value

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
        """Removes and returns the last item. Emptying a table this way takes linear time."""
        cdef Homes homes
        cdef SlotArray before = self.begin(1)
        try:
            last = last_item(before)
            item = before.keys.key_of(last.key), last.value
            before.hash_one(last.key, &homes)
            self.remove(last.key, homes)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return item

    def home(self, key):
        """Returns the home bucket of `key`, which a lookup reads first. The key may be absent."""
        cdef Homes homes
        cdef Slot item
        self.started_codec().batch_of_one(key)
        key = self.codec.canonical(key)
        cdef SlotArray array = self.current()
        array.keys.locate(array, self.lock, key, &item, &homes)
        return homes.first

    def __iter__(self):
        return _SlotIterator(self, KEYS, False)

    def _iterate(self, part, backwards):
        return _SlotIterator(self, part, backwards)


def _words_in(dict overflow, order):
    """A caller that wants only the first does not pay for a copy of the rest."""
    yield next(order(overflow))
    yield from list(order(overflow))[1:]


@cython.final
cdef class _SlotIterator:
    """An iterator in the order that order.pyx describes, or against it."""

    cdef UnboxedCore table
    cdef object overflow_words  # an iterator
    cdef size_t version, slots_done
    cdef bint backwards, gives_keys, gives_items

    def __cinit__(self, UnboxedCore table not None, part, bint backwards):
        self.table, self.version = table, table.current().version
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
        cdef Py_ssize_t at = -1
        word = self.next_in_overflow(array) if self.backwards else None
        if word is None and (at := next_used(array, &self.slots_done, self.backwards)) < 0:
            word = None if self.backwards else self.next_in_overflow(array)
            if word is None:
                self.table = None
                raise StopIteration
        cdef Slot item = array.slots[at] if word is None else Slot(word, array.overflow[word])
        if self.gives_items:
            return array.keys.key_of(item.key), item.value
        return array.keys.key_of(item.key) if self.gives_keys else item.value

    cdef inline object next_in_overflow(self, SlotArray array):
        if not array.overflow_count:
            return None
        if self.overflow_words is None:
            self.overflow_words = _words_in(array.overflow, reversed if self.backwards else iter)
        return next(self.overflow_words, None)
