"""Strings as the keys of a table: each is stored under the handle of its record."""

from collections import UserString

import numpy as np

from unihash._inputs.cells import is_arrow_scalar
from unihash._inputs.errors import described, in_row
from unihash._inputs.strings import at_addresses

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES, TEXT
from unihash._base.buffer cimport Buffer
from unihash._base.bytes cimport copy_bytes
from unihash._base.cpython cimport PyErr_CheckSignals, PyList_GET_ITEM
from unihash._base.machine cimport prefetch_object
from unihash._base.unbox cimport Span, bytes_of
from unihash._inputs.column cimport Column
from unihash._inputs.strings cimport Strings, string_of
from unihash.tables._cuckoo.strings cimport Lookup, StringSlots
from unihash.tables._unboxed.batches cimport UnboxedBatches
from unihash.tables._unboxed.key_batch cimport KeyBatch, Update
from unihash.tables._unboxed.slot cimport VACANT
from unihash.tables._unboxed.slot_array cimport BLOCK, Homes, KeyValues, SlotArray
from unihash.tables._unboxed.string_hashes cimport StringBlock


cdef enum:
    OBJECTS_AHEAD = 32


cdef class StrKeyed(UnboxedBatches):
    def _start(self, StringSlots array not None, bint is_mapped=False):
        """The casts in this file rely on the type that is checked here."""
        UnboxedBatches._start(self, array, is_mapped)

    cdef object plain_key(self, object key):
        if type(key) is str or type(key) is bytes:
            return key
        if isinstance(key, (str, bytes)):  # a subclass may hash in its own way
            return exact(key)
        if isinstance(key, np.ndarray):
            raise TypeError("an array cannot be a key: pass it to get_many or contains_many")
        if is_arrow_scalar(type(key)):  # the value that it wraps may well be present
            refuse_key("a key", key)
        hash(key)  # a list is refused, as by a dict
        if isinstance(key, memoryview):
            return bytes(key)
        return exact(str(key)) if isinstance(key, UserString) else None

    cdef bint locate(self, SlotArray array, object key, int64_t* word, Homes* homes) except -1:
        cdef Span span
        cdef int64_t value
        tag = (<StringSlots>array).hashes.hash_one(key, kind_of_key(key), homes)
        _owner = bytes_of(key, &span)
        self.lock.await_writer()
        word[0] = (<StringSlots>array).search(span.data, span.size, tag, homes[0], &value)
        return word[0] != VACANT

    cdef KeyBatch batch_of_one(self, object key):
        if not isinstance(key, (str, bytes)):
            refuse_key("a key", key)
        cdef StrBatch batch = StrBatch.__new__(StrBatch)
        batch.owner, batch.kind, batch.count = bytes_of(key, &batch.only), kind_of_key(key), 1
        return batch

    cdef KeyBatch batch_of(self, Column keys, bint to_store, bint skips_nulls):
        cdef StrBatch batch
        if keys.strings is None:
            if keys.holds_ints and keys.length and keys.nulls is None:  # before they are objects
                refuse_key("each of the keys", keys.cell(0), 0)
            batch = of_objects(keys.tolist())
        else:
            batch = of_strings(keys.strings, None)
            batch.first, batch.count, batch.unfit = keys.first_string, keys.length, keys.nulls
        if to_store and not skips_nulls and batch.unfit is not None:
            refuse_key("each of the keys", None, int(batch.unfit.argmax()))
        return batch


cdef inline unsigned kind_of_key(object key) noexcept:
    return TEXT if isinstance(key, str) else BYTES


cdef object exact(object key):
    cdef Span span
    _owner = bytes_of(key, &span)
    return string_of(kind_of_key(key), span.data, span.size)


cdef int refuse_key(str name, object key, object row=None) except -1:
    error = TypeError(f"{name} must be a str or bytes, not {described(key)}")
    raise error if row is None else in_row(error, row)


cdef StrBatch of_strings(Strings strings, object kinds):
    cdef StrBatch batch = StrBatch.__new__(StrBatch)
    batch.strings, batch.kind, batch.count = strings, strings.kind, strings.length
    if kinds is not None:
        batch.owner, batch.kinds = kinds, <const uint8_t*>address_of(kinds)
    return batch


cdef StrBatch of_objects(list keys):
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
                refuse_key("each of the keys", key, row)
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
    strings = at_addresses(spans[0], spans[1], True, (copies, owners))
    cdef StrBatch batch = of_strings(strings, kinds)
    batch.unfit = unfit
    return batch


@cython.final
@cython.internal
@cython.no_gc
cdef class StrBatch(KeyBatch):
    cdef Strings strings  # or None for the one key in `only`
    cdef size_t first
    cdef unsigned kind
    cdef const uint8_t* kinds  # of each row, or NULL where all have `kind`
    cdef object owner
    cdef Span only

    cdef KeyBatch chosen(self, object mask):
        rows = np.flatnonzero(mask)
        return of_strings(self.strings[rows + self.first], self.owner[rows] if self.kinds else None)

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

    cdef Py_ssize_t read(
        self, SlotArray array, size_t start, size_t count, int64_t* values, uint16_t* missing
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        self.fill(start, count, &strings)
        return (<StringSlots>array).look_up(&strings, count, &lookup, values, missing)

    cdef int store(
        self, SlotArray array, size_t start, size_t count, Update update
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef int64_t unwanted[BLOCK]
        cdef uint16_t missing[BLOCK]
        cdef uint16_t twins[BLOCK]
        self.fill(start, count, &strings)
        missed = (<StringSlots>array).look_up(&strings, count, &lookup, unwanted, missing)
        (<StringSlots>array).intern(&strings, &lookup, missing, missed, twins)
        pairs = KeyValues(&lookup.handles[0], update.values, update.step, update.adding)
        return (<StringSlots>array).store_hashed(pairs, count, lookup.firsts, lookup.seconds)

    cdef Py_ssize_t factorize(
        self, SlotArray array, size_t start, size_t count, size_t room, int64_t* codes
    ) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef int64_t new_codes[BLOCK]
        cdef uint16_t missing[BLOCK]
        cdef uint16_t twins[BLOCK]
        cdef size_t i, row, new = 0
        self.fill(start, count, &strings)
        cdef size_t missed = (<StringSlots>array).look_up(&strings, count, &lookup, codes, missing)
        if not missed:
            return count
        if missed > room:
            count, missed = missing[room], room
        (<StringSlots>array).intern(&strings, &lookup, missing, missed, twins)
        for i in range(missed):  # gathers the new keys at the front
            row = missing[i]
            codes[row] = new_codes[new] = array.size + new
            codes[row] = codes[twins[i]]
            lookup.handles[new] = lookup.handles[row]
            lookup.firsts[new], lookup.seconds[new] = lookup.firsts[row], lookup.seconds[row]
            new += twins[i] == row
        cdef KeyValues pairs = KeyValues(&lookup.handles[0], &new_codes[0], 1, False)
        (<StringSlots>array).store_hashed(pairs, new, lookup.firsts, lookup.seconds)
        return count

    cdef int remove(self, SlotArray array, size_t start, size_t count) except -1 nogil:
        cdef StringBlock strings
        cdef Lookup lookup
        cdef int64_t unwanted[BLOCK]
        cdef uint16_t missing[BLOCK]
        cdef size_t i
        self.fill(start, count, &strings)
        (<StringSlots>array).look_up(&strings, count, &lookup, unwanted, missing)
        for i in range(count):
            if lookup.handles[i] != VACANT:
                array.remove(lookup.handles[i], Homes(lookup.firsts[i], lookup.seconds[i]))
        return 0
