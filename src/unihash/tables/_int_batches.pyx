"""IntTable's calls on many keys at once."""

import numpy as np

from unihash.tables._int_passes import arrays_of

from cpython.number cimport PyIndex_Check
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from unihash.tables._int_core cimport IntCore
from unihash.tables._int_keys cimport data_of, sought_array, storable, storable_array
from unihash.tables._int_layout cimport Layout, Pairs
from unihash.tables._int_passes cimport Reading, read_all, remove_all

cdef object NO_DEFAULT = object()
cdef object EMPTY = np.empty, INT64 = np.dtype(np.int64), BOOL = np.dtype(np.bool_)


cdef class IntBatches(IntCore):
    """Keys and values are arrays, lists, Series or other collections of ints.

    A batch is one step to other threads, and one that raises has changed nothing.
    """

    def get_many(self, keys, default=NO_DEFAULT):
        """The values of `keys`, as an int64 array, in O(1) a key.

        A missing key gives the int `default`. Without one, the first raises KeyError.
        """
        cdef int64_t filler = 0 if default is NO_DEFAULT else storable(default, "default")
        words, outsiders = sought_array(keys)
        cdef size_t count = len(words)
        values = EMPTY(count, INT64)
        cdef Reading reading = Reading(
            <int64_t*>data_of(words), <int64_t*>data_of(values), NULL, filler, count
        )
        read(self, &reading, count)
        if outsiders:
            values[list(outsiders)] = filler
            reading.first_missing = min(reading.first_missing, <size_t>min(outsiders))
        if default is NO_DEFAULT and reading.first_missing < count:
            at = reading.first_missing
            raise KeyError((outsiders or {}).get(at, int(words[at])))
        return values

    def contains_many(self, keys):
        """Whether each of `keys` is stored, as a bool array, in O(1) a key."""
        words, outsiders = sought_array(keys)
        return find(self, words, outsiders)

    def set_many(self, keys, values):
        """Stores each key with its value, or all with one int. Of repeated keys the last wins."""
        store(self, keys, values, "values", False)

    def add_many(self, keys, amounts=1):
        """Adds to the value of each key, from 0 for a new one. As it is, it counts the keys.

        `amounts` is one int, or one a key. A sum that leaves int64 raises OverflowError.
        """
        store(self, keys, amounts, "amounts", True)

    def delete_many(self, keys):
        """Removes those of `keys` that are stored, and returns how many that was."""
        words, outsiders = sought_array(keys)
        cdef Layout before = self.begin(len(words))
        cdef size_t size = before.size
        try:
            stored = words[find(self, words, outsiders)]
            remove_all(self.layout, <int64_t*>data_of(stored), len(stored))
            removed = <object>(size - self.layout.size)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return removed

    def to_arrays(self):
        """The keys and their values, as two new int64 arrays in the order of iteration."""
        return self._inspect(arrays_of)


cdef int read(IntCore table, Reading* reading, size_t count) except -1:
    if table.layout is None:
        table.current()
    table.gate.enter_to_read()
    cdef Layout layout = table.layout
    try:
        return read_all(layout, reading, count)
    finally:
        table.gate.leave_reading()


cdef object find(IntCore table, object words, dict outsiders):
    cdef size_t count = len(words)
    found = EMPTY(count, BOOL)
    cdef Reading reading = Reading(
        <int64_t*>data_of(words), NULL, <uint8_t*>data_of(found), 0, count
    )
    memset(reading.found, True, count)
    read(table, &reading, count)
    if outsiders:
        found[list(outsiders)] = False
    return found


cdef int store(IntCore table, object keys, object values, str name, bint adding) except -1:
    cdef int64_t one_value
    words = storable_array(keys, "keys")
    cdef size_t count = len(words)
    cdef Pairs pairs = Pairs(<int64_t*>data_of(words), &one_value, 0, adding)
    if PyIndex_Check(values) and not getattr(values, "ndim", 0):
        one_value = storable(values, name)
    else:
        values = storable_array(values, name)
        if <size_t>len(values) != count:
            raise ValueError(f"there are {count:,} keys, but {len(values):,} {name}")
        pairs.values, pairs.step = <int64_t*>data_of(values), 1
    cdef Layout before = table.begin(count)
    try:
        table.store(pairs, count)
    except BaseException:
        table.roll_back(before)
        raise
    table.commit(before)
    return 0
