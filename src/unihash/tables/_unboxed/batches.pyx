# optimize: 1
"""IntTable's calls on many keys at once."""

import numpy as np

from unihash._inputs.pairs import check_same_length, is_one_int
from unihash.tables._unboxed.passes import arrays_of

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._inputs.column cimport Column, read_column
from unihash.tables._unboxed.core cimport IntCore
from unihash.tables._unboxed.int_keys cimport query_keys, storable, storable_array
from unihash.tables._unboxed.passes cimport Reading, read_all, remove_all
from unihash.tables._unboxed.slot_array cimport KeyValues, SlotArray

cdef object NO_DEFAULT = object()
cdef object EMPTY = np.empty, INT64 = np.dtype(np.int64), BOOL = np.dtype(np.bool_)


cdef class IntBatches(IntCore):
    """Keys and values are ints in any container. A null is never stored, and so never found.

    A batch is one step to other threads, and one that raises has changed nothing.
    """

    def get_many(self, keys, default=NO_DEFAULT):
        """The values of `keys`, as an int64 array, in O(1) a key.

        A missing key gives the int `default`. Without one, the first raises KeyError.
        """
        cdef int64_t filler = 0 if default is NO_DEFAULT else storable(default, "default")
        cdef Column column = read_column(keys)
        words, unfit = query_keys(column)
        cdef size_t count = len(words)
        values = EMPTY(count, INT64)
        cdef Reading reading = Reading(
            <int64_t*>address_of(words), <int64_t*>address_of(values), NULL, filler, count
        )
        read(self, &reading, count)
        if unfit is not None:
            values[unfit] = filler
            reading.first_missing = min(reading.first_missing, <size_t>unfit.argmax())
        if default is NO_DEFAULT and reading.first_missing < count:
            key = column.cell(reading.first_missing)
            raise KeyError(key if key is None else int(key))
        return values

    def contains_many(self, keys):
        """Whether each of `keys` is stored, as a bool array, in O(1) a key."""
        words, unfit = query_keys(read_column(keys))
        return find(self, words, unfit)

    def set_many(self, keys, values):
        """Stores each key with its value, or all with one int. Of repeated keys the last wins."""
        store(self, keys, values, "values", False)

    def add_many(self, keys, amounts=1):
        """Increments each key's value; missing keys start at 0.

        With the default amount it counts occurrences. `amounts` is one int, or one for each key.
        A sum that leaves int64 raises OverflowError.
        """
        store(self, keys, amounts, "amounts", True)

    def delete_many(self, keys):
        """Removes those of `keys` that are stored, and returns how many that was."""
        words, unfit = query_keys(read_column(keys))
        cdef SlotArray before = self.begin(len(words))
        cdef size_t size = before.size
        try:
            stored = words[find(self, words, unfit)]
            remove_all(self.array, <int64_t*>address_of(stored), len(stored))
            removed = <object>(size - self.array.size)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return removed

    def to_arrays(self):
        """The keys and their values, as two new int64 arrays in the order of iteration."""
        return self._inspect(arrays_of)


cdef int read(IntCore table, Reading* reading, size_t count) except -1:
    if table.array is None:
        table.current()
    table.lock.acquire_read()
    cdef SlotArray array = table.array
    try:
        return read_all(array, reading, count)
    finally:
        table.lock.release_read()


cdef object find(IntCore table, object words, object unfit):
    cdef size_t count = len(words)
    found = EMPTY(count, BOOL)
    cdef Reading reading = Reading(
        <int64_t*>address_of(words), NULL, <uint8_t*>address_of(found), 0, count
    )
    memset(reading.found, True, count)
    read(table, &reading, count)
    if unfit is not None:
        found[unfit] = False
    return found


cdef int store(IntCore table, object keys, object values, str name, bint adding) except -1:
    cdef int64_t one_value
    words = storable_array(keys, "keys")
    cdef size_t count = len(words)
    cdef KeyValues pairs = KeyValues(<int64_t*>address_of(words), &one_value, 0, adding)
    if is_one_int(values):
        one_value = storable(values, name)
    else:
        values = storable_array(values, name)
        check_same_length(words, values, name)
        pairs.values, pairs.step = <int64_t*>address_of(values), 1
    cdef SlotArray before = table.begin(count)
    try:
        table.store(pairs, count)
    except BaseException:
        table.roll_back(before)
        raise
    table.commit(before)
    return 0
