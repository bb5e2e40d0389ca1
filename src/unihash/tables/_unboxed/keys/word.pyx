"""The key kind of ints: each is its own word."""

from unihash.tables._growth import draw_choice

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.unbox cimport int64_of
from unihash._hashing.function cimport HashFunction
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.kind cimport KeyKind
from unihash.tables._unboxed.lock cimport ReaderWriterLock
from unihash.tables._unboxed.slot cimport BLOCK, VACANT, Homes, Slot
from unihash.tables._unboxed.slot_array cimport (
    Block,
    KeyValues,
    SlotArray,
    fetched_homes,
    hash_keys,
)
from unihash.tables._unboxed.values cimport Update


@cython.final
cdef class WordKind(KeyKind):
    def attach(self, SlotArray array not None):
        cdef uint64_t any_key = 0
        array.first = draw_choice(array.family, array.buckets, array.seed, array.draw, 0)
        array.first.expect(array.capacity // 2)
        if array.functions == 2:
            array.second = draw_choice(array.family, array.buckets, array.seed, array.draw, 1)
            array.second.expect(array.capacity // 2)
        array.is_compiled = array.first.try_words(&any_key, 1, True, &any_key)

    cdef bint locate(
        self, object array, ReaderWriterLock lock, object key, Slot* item, Homes* homes
    ) except -1:
        if not int64_of(key, &item.key):
            return False
        (<SlotArray>array).hash_one(item.key, homes)
        lock.await_writer()
        return read_word(<SlotArray>array, item.key, homes[0], &item.value)


cdef KeyBatch one_word(int64_t word):
    cdef WordBatch batch = WordBatch.__new__(WordBatch)
    batch.only, batch.words, batch.count = word, &batch.only, 1
    return batch


cdef KeyBatch of_words(object words, object unfit):
    cdef WordBatch batch = WordBatch.__new__(WordBatch)
    batch.owner, batch.unfit = words, unfit
    batch.words, batch.count = <const int64_t*>address_of(words), len(words)
    return batch


@cython.final
@cython.internal
@cython.no_gc
cdef class WordBatch(KeyBatch):
    cdef const int64_t* words
    cdef object owner
    cdef int64_t only  # the key of a batch of one
    # What the user's `many` has made of some rows, for the array with this first function.
    cdef object hashed_by, homes
    cdef size_t hashed_from, hashed_to

    cdef KeyBatch chosen(self, object mask):
        return of_words(self.owner[mask], None)

    cdef uint64_t* hash(
        self, SlotArray array, size_t start, size_t count, size_t reach, Block* block
    ) except? NULL nogil:
        """Gives the first homes, and returns the second ones if those come at no further cost.

        A user's `many` gets the next `reach` rows at once.
        """
        if array.first.user_many is not None and count > 1:
            with gil:
                if self.hash_by_user(array, start, count, reach, block):
                    return &block.second[0] if array.second is not None else NULL
        hash_keys(array.first, self.words + start, count, block.first)
        return NULL

    cdef bint hash_by_user(
        self, SlotArray array, size_t start, size_t count, size_t reach, Block* block
    ) except -1:
        cdef size_t choice
        if (
            self.hashed_by is not array.first
            or not self.hashed_from <= start <= start + count <= self.hashed_to
        ):
            self.hashed_by, self.hashed_from = array.first, start
            self.hashed_to = min(start + max(count, reach), self.count)
            self.homes = user_homes(array, self.owner[start:self.hashed_to])
        for choice in range(<size_t>len(self.homes)):
            memcpy(
                &block.second[0] if choice else &block.first[0],
                <uint64_t*>address_of(self.homes[choice]) + (start - self.hashed_from), 8 * count,
            )
        return len(self.homes) != 0

    cdef Py_ssize_t read(
        self, SlotArray array, size_t start, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        cdef const int64_t* keys = self.words + start
        cdef Block block
        cdef uint64_t* seconds = self.hash(array, start, count, self.count, &block)
        cdef size_t i, at, left = 0
        missed = <size_t>array.read_hashed(keys, count, block.first, seconds, values, NULL, missing)
        if not array.overflow_count:
            return missed
        for i in range(missed):
            missing[left] = at = missing[i]
            left += not read_overflow(array, keys[at], values + at)
        return left

    cdef int store(
        self, SlotArray array, size_t start, size_t count, Update update
    ) except -1 nogil:
        cdef Block block
        cdef uint64_t* seconds = self.hash(array, start, count, array.slot_count, &block)
        pairs = KeyValues(self.words + start, update.values, update.step, update.adding)
        return array.store_hashed(pairs, count, block.first, seconds)

    cdef Py_ssize_t factorize(
        self, SlotArray array, size_t start, size_t count, size_t room, int64_t* codes
    ) except -1 nogil:
        cdef uint16_t rows[BLOCK]
        cdef uint8_t is_missing[BLOCK]
        cdef int64_t keys[BLOCK]
        cdef Block block
        cdef Homes homes
        cdef size_t i, missed = self.read(array, start, count, codes, rows)
        if not missed:
            return count
        memset(is_missing, 0, count)
        for i in range(missed):
            is_missing[rows[i]] = 1
        missed = 0
        for i in range(count):  # the same rows, in order
            rows[missed], keys[missed] = i, self.words[start + i]
            missed += is_missing[i]
        if missed > room:
            count, missed = rows[room], room
        array.hash_block(keys, missed, &block)
        for i in range(missed):
            homes = fetched_homes(array, block.first, block.second, i, missed)
            if not read_word(array, keys[i], homes, codes + rows[i]):
                codes[rows[i]] = array.size
                array.store(keys[i], array.size, False, homes)
        return count

    cdef int remove(self, SlotArray array, size_t start, size_t count) except -1 nogil:
        cdef const int64_t* keys = self.words + start
        cdef Block block
        cdef size_t i
        array.hash_block(keys, count, &block)
        for i in range(count):
            array.remove(keys[i], fetched_homes(array, block.first, block.second, i, count))
        return 0


cdef list user_homes(SlotArray array, object words):
    """An array of homes for each choice; or none, if the keys have to be hashed one by one."""
    homes = []
    for function in (array.first, array.second):
        if function is not None:
            many = (<HashFunction>function).user_many
            if many is None or (answers := many(words)) is None:
                return []
            homes.append(answers)
    return homes


cdef inline bint read_word(SlotArray array, int64_t key, Homes homes, int64_t* out) except -1 nogil:
    cdef Slot* slot = array.find(key, homes) if key != VACANT else NULL
    if slot == NULL:
        return read_overflow(array, key, out)
    out[0] = slot.value
    return True


cdef inline bint read_overflow(SlotArray array, int64_t key, int64_t* out) except -1 nogil:
    if not array.misplaced and not (key == VACANT and array.overflow_count):
        return False
    return read_with_gil(array, key, out)


cdef bint read_with_gil(SlotArray array, int64_t key, int64_t* out) except -1 with gil:
    value = array.overflow_value(key)
    if value is not None:
        out[0] = value
    return value is not None
