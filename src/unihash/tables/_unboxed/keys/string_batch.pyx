"""The batches of the key kind of strings."""

import numpy as np

from unihash._inputs.strings import at_addresses

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.bytes cimport copy_bytes
from unihash._base.cpython cimport PyErr_CheckSignals, PyList_GET_ITEM
from unihash._base.machine cimport prefetch_object
from unihash._base.unbox cimport Span, bytes_of
from unihash._inputs.strings cimport Strings
from unihash.tables._unboxed.keys.batch cimport KeyBatch
from unihash.tables._unboxed.keys.string cimport Lookup, StringKind, kind_of_key
from unihash.tables._unboxed.keys.string_hashes cimport StringBlock
from unihash.tables._unboxed.slot cimport BLOCK, VACANT, Homes
from unihash.tables._unboxed.slot_array cimport KeyValues, SlotArray
from unihash.tables._unboxed.values cimport Update


cdef enum:
    OBJECTS_AHEAD = 32


cdef KeyBatch one_string(object key):
    cdef StringBatch batch = StringBatch.__new__(StringBatch)
    batch.owner, batch.kind, batch.count = bytes_of(key, &batch.only), kind_of_key(key), 1
    return batch


cdef KeyBatch of_strings(Strings strings, size_t first, size_t count, object unfit):
    cdef StringBatch batch = StringBatch.__new__(StringBatch)
    batch.strings, batch.kind = strings, strings.kind
    batch.first, batch.count, batch.unfit = first, count, unfit
    return batch


cdef KeyBatch of_kinds(Strings strings, object kinds, object unfit):
    cdef StringBatch batch = of_strings(strings, 0, strings.length, unfit)
    if kinds is not None:
        batch.owner, batch.kinds = kinds, <const uint8_t*>address_of(kinds)
    return batch


def as_strings(list cells not None):
    """A list of str, bytes and None as `Strings`, with a mask of the nulls or None."""
    cdef StringBatch batch = of_objects(cells)
    if batch is None:
        raise TypeError("these are not all strings")
    return batch.strings, batch.unfit


cdef KeyBatch of_objects(list keys):
    """Short keys are copied, so that the passes find them side by side. Long ones stay put."""
    cdef size_t row, used = 0, count = len(keys)
    cdef Span span
    cdef Buffer copies = Buffer()
    spans, kinds = np.empty((2, count), np.int64), np.empty(count, np.uint8)
    unfit, owners = None, []
    cdef size_t* starts = <size_t*>address_of(spans)
    cdef size_t* stops = starts + count
    cdef uint8_t* kind_at = <uint8_t*>address_of(kinds)
    copies.reserve(0)
    for row in range(count):
        if row + OBJECTS_AHEAD < count:
            prefetch_object(PyList_GET_ITEM(keys, row + OBJECTS_AHEAD))
        key = <object>PyList_GET_ITEM(keys, row)
        if not isinstance(key, (str, bytes)):
            if key is not None:
                return None
            if unfit is None:
                unfit = np.zeros(count, np.bool_)
            unfit[row], key = True, ""
        owner, kind_at[row] = bytes_of(key, &span), kind_of_key(key)
        if span.size > sizeof(span.space):
            owners.append(owner)
            starts[row] = <size_t>span.data
        else:
            copy_bytes(<uint8_t*>copies.reserve(used + span.size) + used, span.data, span.size)
            starts[row], used = used, used + span.size
        stops[row] = starts[row] + span.size
        if row & 0xFFFF == 0xFFFF:
            PyErr_CheckSignals()
    for row in range(count):
        if stops[row] - starts[row] <= sizeof(span.space):
            starts[row] += <size_t>copies.data
            stops[row] += <size_t>copies.data
    return of_kinds(at_addresses(spans[0], spans[1], True, (copies, owners)), kinds, unfit)


@cython.no_gc
cdef class StringBatch(KeyBatch):
    cdef KeyBatch chosen(self, object mask):
        rows = np.flatnonzero(mask)
        kinds = self.owner[rows] if self.kinds else None
        return of_kinds(self.strings[rows + self.first], kinds, None)

    cdef int fill(self, size_t start, size_t count, StringBlock* block) except -1 nogil:
        if self.kinds:
            memcpy(block.kinds, self.kinds + start, count)
        else:
            memset(block.kinds, self.kind, count)
        if self.strings is not None:
            return self.strings.read(self.first + start, count, block.starts, block.stops)
        block.starts[0] = <size_t>self.only.data
        block.stops[0] = block.starts[0] + self.only.size
        return 0

    cdef Py_ssize_t look_up(
        self, SlotArray array, size_t start, size_t count, StringBlock* block, Lookup* lookup,
        int64_t* values, uint16_t* missing,
    ) except -1 nogil:
        self.fill(start, count, block)
        return (<StringKind>array.keys).look_up(array, block, count, lookup, values, missing)

    cdef Py_ssize_t read(
        self, SlotArray array, size_t start, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        return self.look_up(array, start, count, &strings, &lookup, values, missing)

    cdef int store(
        self, SlotArray array, size_t start, size_t count, Update update
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef int64_t unwanted[BLOCK]
        cdef uint16_t missing[BLOCK]
        cdef uint16_t earliest[BLOCK]
        missed = self.look_up(array, start, count, &strings, &lookup, unwanted, missing)
        (<StringKind>array.keys).intern(&strings, &lookup, missing, missed, earliest)
        pairs = KeyValues(&lookup.handles[0], update.values, update.step, update.adding)
        return array.store_hashed(pairs, count, lookup.homes.first, lookup.homes.second)

    cdef Py_ssize_t factorize(
        self, SlotArray array, size_t start, size_t count, size_t room, int64_t* codes
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef int64_t new_codes[BLOCK]
        cdef uint16_t missing[BLOCK]
        cdef uint16_t earliest[BLOCK]
        cdef size_t i, row, new = 0
        cdef size_t missed = self.look_up(array, start, count, &strings, &lookup, codes, missing)
        if not missed:
            return count
        if missed > room:
            count, missed = missing[room], room
        (<StringKind>array.keys).intern(&strings, &lookup, missing, missed, earliest)
        for i in range(missed):  # gathers the new keys at the front
            row = missing[i]
            codes[row] = new_codes[new] = array.size + new
            codes[row] = codes[earliest[i]]
            lookup.handles[new] = lookup.handles[row]
            lookup.homes.first[new] = lookup.homes.first[row]
            lookup.homes.second[new] = lookup.homes.second[row]
            new += earliest[i] == row
        cdef KeyValues pairs = KeyValues(&lookup.handles[0], &new_codes[0], 1, False)
        array.store_hashed(pairs, new, lookup.homes.first, lookup.homes.second)
        return count

    cdef int remove(self, SlotArray array, size_t start, size_t count) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef int64_t unwanted[BLOCK]
        cdef uint16_t missing[BLOCK]
        cdef size_t i
        self.look_up(array, start, count, &strings, &lookup, unwanted, missing)
        for i in range(count):
            if (handle := lookup.handles[i]) != VACANT:
                array.remove(handle, Homes(lookup.homes.first[i], lookup.homes.second[i]))
        return 0
