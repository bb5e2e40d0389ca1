"""The calls on many keys at once."""

import numpy as np

from unihash._inputs.pairs import check_same_length, is_one_int
from unihash.tables._unboxed.passes import arrays_of

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._inputs.column cimport Column, read_column
from unihash.tables._unboxed.core cimport UnboxedCore
from unihash.tables._unboxed.dense_ints cimport LEAST_KEYS, count_if_dense, expand, range_if_dense
from unihash.tables._unboxed.int64s cimport storable, storable_array
from unihash.tables._unboxed.key_batch cimport KeyBatch, Update
from unihash.tables._unboxed.passes cimport Reading, read_all, remove_all
from unihash.tables._unboxed.slot_array cimport SlotArray

cdef object NO_DEFAULT = object()
cdef object EMPTY = np.empty, INT64 = np.dtype(np.int64), BOOL = np.dtype(np.bool_)


cdef class UnboxedBatches(UnboxedCore):
    """Keys and values come in any container. A null is never stored, and so never found.

    A batch is one step to other threads, and one that raises has changed nothing.
    """

    def get_many(self, keys, default=NO_DEFAULT):
        """Returns the values of a batch of keys, as an int64 array.

        A missing key gets the int `default`. If no default is given, it raises `KeyError`.
        """
        cdef int64_t filler = 0 if default is NO_DEFAULT else storable(default, "default")
        cdef Column column = read_column(keys)
        cdef KeyBatch batch = self.batch_of(column, False, False)
        values = EMPTY(batch.count, INT64)
        if (span := dense_range(self, column, batch)) is not None:
            answers = EMPTY(len(span), INT64)
            has_all = read_values(self, batch_of_ints(self, span), answers, filler) == len(span)
            if has_all or default is not NO_DEFAULT:
                expand(answers, span[0], <const int64_t*>column.words, values)
                return values
        cdef size_t first_missing = read_values(self, batch, values, filler)
        if batch.unfit is not None:
            values[batch.unfit] = filler
            first_missing = min(first_missing, <size_t>batch.unfit.argmax())
        if default is NO_DEFAULT and first_missing < batch.count:
            key = column.cell(first_missing)
            raise KeyError(int(key) if is_one_int(key) else key)
        return values

    def contains_many(self, keys):
        """Returns a bool array that tells whether each of `keys` is present."""
        cdef Column column = read_column(keys)
        cdef KeyBatch batch = self.batch_of(column, False, False)
        if (span := dense_range(self, column, batch)) is None:
            return find(self, batch)
        found = EMPTY(batch.count, BOOL)
        expand(find(self, batch_of_ints(self, span)), span[0], <const int64_t*>column.words, found)
        return found

    def set_many(self, keys, values):
        """Stores each key with its value. If a key is repeated, the last value wins.

        `values` may also be a single int. A call that raises leaves the table unchanged.
        """
        store(self, keys, values, "values", False)

    def increment_many(self, keys, amounts=1):
        """Increments each key's value; missing keys start at 0.

        With the default amount it counts occurrences. `amounts` is one int, or one for each key.
        A sum that does not fit an int64 raises `OverflowError`, and the table is left unchanged.
        """
        store(self, keys, amounts, "amounts", True)

    def factorize(self, keys):
        """Returns an int64 array with the code of each key, and gives new keys the next codes.

        A key's code is its value, and a new key is stored with the value `len(table)`. So a table
        that only this call has changed numbers its keys from 0 in order of first appearance, and
        a key keeps its code from batch to batch. A null gets -1.
        """
        cdef KeyBatch batch = self.batch_of(read_column(keys), True, True)
        if batch.unfit is None:
            return codes_of(self, batch)
        codes, is_key = np.full(batch.count, -1, INT64), ~batch.unfit
        codes[is_key] = codes_of(self, batch.chosen(is_key))
        return codes

    def delete_many(self, keys):
        """Removes those of `keys` that are present, and returns how many were removed."""
        cdef KeyBatch batch = self.batch_of(read_column(keys), False, False)
        cdef SlotArray before = self.begin(batch.count)
        cdef size_t size = before.size
        try:
            remove_all(self.array, batch.chosen(find(self, batch)))
            self.array = self.array.reclaimed()
            removed = <object>(size - self.array.size)
        except BaseException:
            self.roll_back(before)
            raise
        self.commit(before)
        return removed

    def to_arrays(self):
        """Returns the keys and the values as two new arrays, in the order of iteration."""
        return self._inspect(_columns_of)


def _columns_of(SlotArray array not None):
    words, values = arrays_of(array)
    return array.keys_of(words), values


cdef int read(UnboxedCore table, Reading* reading) except -1:
    if table.array is None:
        table.current()
    table.lock.acquire_read()
    cdef SlotArray array = table.array
    try:
        return read_all(array, reading)
    finally:
        table.lock.release_read()


cdef object dense_range(UnboxedCore table, Column column, KeyBatch batch):
    """The ints to look up in place of a dense column, or None. They include some that it lacks."""
    if not column.holds_ints or batch.unfit is not None or batch.count < LEAST_KEYS:
        return None
    # A family in Python may fail in any way on an int that nobody has asked for.
    return range_if_dense(column.ints.view(INT64)) if table.current().is_compiled else None


cdef inline KeyBatch batch_of_ints(UnboxedCore table, object ints):
    return table.batch_of(read_column(ints), False, False)


cdef Py_ssize_t read_values(
    UnboxedCore table, KeyBatch batch, object values, int64_t filler
) except -1:
    """Returns the row of the first missing key, or the number of rows if there is none."""
    cdef Reading reading = Reading(
        <void*>batch, <int64_t*>address_of(values), NULL, filler, batch.count
    )
    read(table, &reading)
    return reading.first_missing


cdef object find(UnboxedCore table, KeyBatch batch):
    found = EMPTY(batch.count, BOOL)
    cdef Reading reading = Reading(<void*>batch, NULL, <uint8_t*>address_of(found), 0, batch.count)
    memset(reading.found, True, batch.count)
    read(table, &reading)
    if batch.unfit is not None:
        found[batch.unfit] = False
    return found


cdef int store(UnboxedCore table, object keys, object values, str name, bint adding) except -1:
    cdef int64_t one_value
    cdef Column column = read_column(keys)
    cdef KeyBatch batch = table.batch_of(column, True, False)
    cdef Update update = Update(&one_value, 0, adding, NULL)
    if is_one_int(values):
        one_value = storable(values, name)
        if adding and column.holds_ints and abs(<object>one_value) < 2**31:  # no product overflows
            if counted := count_if_dense(<const int64_t*>column.words, column.length):
                return store(table, counted[0], counted[1] * one_value, name, True)
    else:
        values = storable_array(values, name)
        check_same_length(column, values, name)
        update.values, update.step = <int64_t*>address_of(values), 1
    return table.store_whole(batch, update)


cdef object codes_of(UnboxedCore table, KeyBatch batch):
    codes = EMPTY(batch.count, INT64)
    table.store_whole(batch, Update(NULL, 0, False, <int64_t*>address_of(codes)))
    return codes
