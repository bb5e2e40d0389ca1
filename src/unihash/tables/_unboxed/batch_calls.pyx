"""The calls on many keys at once. A null is never stored, and so never found.

A batch is one step to other threads, and one that raises has changed nothing.
"""

import numpy as np

from unihash._inputs.pairs import is_one_int
from unihash.tables._unboxed.passes import arrays_of

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from unihash._base.address cimport address_of
from unihash._inputs.column cimport Column, read_column
from unihash.tables._unboxed.core cimport UnboxedCore
from unihash.tables._unboxed.dense_ints cimport LEAST_KEYS, count_if_dense, expand, range_if_dense
from unihash.tables._unboxed.int64s cimport storable
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.passes cimport Reading, read_all, remove_all
from unihash.tables._unboxed.slot_array cimport SlotArray
from unihash.tables._unboxed.values cimport Update, read_values

cdef object EMPTY = np.empty, INT64 = np.dtype(np.int64), BOOL = np.dtype(np.bool_)


def get_many(UnboxedCore table not None, keys, default, bint has_default):
    cdef int64_t filler = storable(default, "default") if has_default else 0
    cdef Column column = read_column(keys)
    cdef KeyBatch batch = batch_to_find(table, column)
    values = EMPTY(batch.count, INT64)
    if (span := dense_range(table, column, batch)) is not None:
        answers = EMPTY(len(span), INT64)
        has_all = read_into(table, batch_to_find(table, span), answers, filler) == len(span)
        if has_all or has_default:
            expand(answers, span[0], <const int64_t*>column.words, values)
            return values
    cdef size_t first_missing = read_into(table, batch, values, filler)
    if batch.unfit is not None:
        values[batch.unfit] = filler
        first_missing = min(first_missing, <size_t>batch.unfit.argmax())
    if not has_default and first_missing < batch.count:
        key = column.cell(first_missing)
        raise KeyError(int(key) if is_one_int(key) else key)
    return values


def contains_many(UnboxedCore table not None, keys):
    cdef Column column = read_column(keys)
    cdef KeyBatch batch = batch_to_find(table, column)
    if (span := dense_range(table, column, batch)) is None:
        return find(table, batch)
    found = EMPTY(batch.count, BOOL)
    expand(find(table, batch_to_find(table, span)), span[0], <const int64_t*>column.words, found)
    return found


def set_many(UnboxedCore table not None, keys, values):
    store(table, keys, values, "values", False)


def increment_many(UnboxedCore table not None, keys, amounts):
    store(table, keys, amounts, "amounts", True)


def combine(UnboxedCore table not None, keys, values, function):
    """Stores `function(stored, given)` for distinct keys, or the given value for a new one."""
    cdef Column column = read_column(keys)
    cdef KeyBatch batch = table.started_codec().batch_of(column, True, False)
    cdef Update update = Update(NULL, 0, False, NULL)
    given, stored = read_values(values, "values", column, &update), EMPTY(batch.count, INT64)
    cdef SlotArray before = table.begin(batch.count)
    try:
        read_into(table, batch, stored, 0)
        combined = np.where(find(table, batch), function(stored, given), given)
        table.store(batch, Update(<int64_t*>address_of(combined), 1, False, NULL))
    except BaseException:
        table.roll_back(before)
        raise
    table.commit(before)


def factorize(UnboxedCore table not None, keys):
    cdef KeyBatch batch = table.started_codec().batch_of(read_column(keys), True, True)
    if batch.unfit is None:
        return codes_of(table, batch)
    codes, is_key = np.full(batch.count, -1, INT64), ~batch.unfit
    codes[is_key] = codes_of(table, batch.chosen(is_key))
    return codes


def delete_many(UnboxedCore table not None, keys):
    cdef KeyBatch batch = batch_to_find(table, keys)
    cdef SlotArray before = table.begin(batch.count)
    cdef size_t size = before.size
    try:
        remove_all(table.array, batch.chosen(find(table, batch)))
        table.reclaim()
        removed = <object>(size - table.array.size)
    except BaseException:
        table.roll_back(before)
        raise
    table.commit(before)
    return removed


def to_arrays(UnboxedCore table not None):
    return table._inspect(_columns_of)


def to_dict(UnboxedCore table not None):
    keys, values = to_arrays(table)
    return dict(zip(keys.tolist(), values.tolist()))


def _columns_of(SlotArray array not None):
    words, values = arrays_of(array)
    return array.keys.keys_of(words), values


cdef int read(UnboxedCore table, Reading* reading) except -1:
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


cdef inline KeyBatch batch_to_find(UnboxedCore table, object keys):
    return table.started_codec().batch_of(read_column(keys), False, False)


cdef Py_ssize_t read_into(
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
    cdef Column column = read_column(keys)
    cdef KeyBatch batch = table.started_codec().batch_of(column, True, False)
    cdef Update update = Update(NULL, 0, adding, NULL)
    words = read_values(values, name, column, &update)
    if adding and column.holds_ints and not update.step and -2**31 < update.values[0] < 2**31:
        if counted := count_if_dense(<const int64_t*>column.words, column.length):
            return store(table, counted[0], counted[1] * words, name, True)  # no product overflows
    return table.store_whole(batch, update)


cdef object codes_of(UnboxedCore table, KeyBatch batch):
    codes = EMPTY(batch.count, INT64)
    table.store_whole(batch, Update(NULL, 0, False, <int64_t*>address_of(codes)))
    return codes
