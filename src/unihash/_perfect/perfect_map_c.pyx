"""The lookups of PerfectMap: the hash gives a position, and the key stored there confirms it."""

from types import GenericAlias

import numpy as np

from unihash._base.everyday import plain_time
from unihash._hashing.builtin import is_builtin
from unihash._inputs.objects import respell
from unihash._inputs.times import is_same_time
from unihash._inputs.unpacked import Times
from unihash.families import ByValue

from libc.stdint cimport int64_t, uint8_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES, TEXT
from unihash._base.cpython cimport (
    Py_EQ,
    PyErr_CheckSignals,
    PyList_GET_ITEM,
    PyObject_RichCompareBool,
)
from unihash._base.machine cimport touch
from unihash._base.unbox cimport Span, bytes_of
from unihash._hashing.function cimport try_hash
from unihash._inputs.column cimport Column, Stretches
from unihash._perfect.minimal_hash_c cimport PerfectLookup
from unihash._storage.values cimport PackedValues, equals_string, fetch_values

cdef object NO_DEFAULT = object()


cdef enum:
    BLOCK = 96  # a key touches five pages, and more of those would not stay in the TLB


cdef class PerfectEntries:
    cdef readonly PerfectLookup _hash
    cdef readonly object _keys, _values  # sequences, in the order of the positions

    def __cinit__(self):
        self._keys = self._values = ()

    @classmethod
    def __class_getitem__(cls, types):
        return GenericAlias(cls, types)

    def _adopt(self, PerfectLookup perfect_hash not None, keys, values):
        if self._hash is not None:
            raise TypeError(f"a {type(self).__name__} cannot be initialised again")
        if not len(keys) == len(values) == perfect_hash.size:
            raise ValueError("its keys, values and hash differ in length")
        self._hash, self._keys, self._values = perfect_hash, keys, values

    def __len__(self):
        return len(self._keys)

    def __iter__(self):
        return iter(self._keys)

    def __contains__(self, key):
        return self.find(key) >= 0

    def __getitem__(self, key):
        cdef Py_ssize_t position = self.find(key)
        if position < 0:
            raise KeyError(key)
        return value_at(self._values, position)

    def get(self, key, default=None):
        """Returns the value of `key`, or `default` if it is missing."""
        cdef Py_ssize_t position = self.find(key)
        return default if position < 0 else value_at(self._values, position)

    def get_many(self, keys, default=NO_DEFAULT):
        """Returns the values of a batch of keys, as a list.

        A missing key gets `default`. If no default is given, it raises `KeyError`.
        """
        cdef Stretches batch = self.stretches_of(keys)
        cdef int64_t positions[BLOCK]
        cdef Column block
        cdef size_t i
        values = []
        while batch.position < batch.length:
            block = batch.take_column(BLOCK)
            self.find_block(block, positions, self._values, batch.times)
            for i in range(block.length):
                if positions[i] < 0 and default is NO_DEFAULT:
                    raise KeyError(block.cell(i))
                values.append(default if positions[i] < 0 else value_at(self._values, positions[i]))
        return values

    def contains_many(self, keys):
        """Returns a bool array that tells whether each of `keys` is present."""
        cdef Stretches batch = self.stretches_of(keys)
        cdef int64_t positions[BLOCK]
        cdef Column block
        cdef size_t i
        found = np.empty(batch.length, np.bool_)
        cdef uint8_t* out = <uint8_t*>address_of(found)
        while batch.position < batch.length:
            block = batch.take_column(BLOCK)
            self.find_block(block, positions, None, batch.times)
            for i in range(block.length):
                out[block.first_row + i] = positions[i] >= 0
        return found

    cdef Stretches stretches_of(self, object keys):
        cdef Stretches batch = Stretches(keys, "keys", False)
        if batch.times is None or self._hash is None or type(self._hash.family) is ByValue:
            return batch
        if is_builtin(self._hash.family):  # a user's may know only the type that the column has
            batch.source = list(batch.source)
            respell(batch.source, batch.times, self._stored_keys)
        return batch

    def _stored_keys(self, keys):
        positions = [self.find(key) for key in keys]
        return [None if position < 0 else self._keys[position] for position in positions]

    cdef Py_ssize_t find(self, object key) except -2:
        cdef uint64_t word
        if self._hash is None or not self._hash.size:
            return -1
        if not try_hash(self._hash.function, key, &word):
            return -1
        cdef Py_ssize_t position = self._hash.position(word)
        return position if self.is_at(position, key, word) else -1

    cdef int find_block(
        self, Column keys, int64_t* positions, object values, object times
    ) except -1:
        """`find` for up to BLOCK keys, whose waits for memory overlap. It fetches `values` too."""
        cdef uint64_t words[BLOCK]
        cdef uint8_t in_domain[BLOCK]
        cdef size_t starts[BLOCK]
        cdef size_t stops[BLOCK]
        cdef int64_t hits[BLOCK]
        cdef size_t i, found = 0, count = keys.length
        PyErr_CheckSignals()
        if self._hash is None or not self._hash.size:
            for i in range(count):
                positions[i] = -1
            return 0
        self._hash.function.hash_rows(keys, 0, count, words, in_domain)
        self._hash.positions(words, count, <uint64_t*>positions)
        fetch(self._keys, positions, count)
        cdef PackedValues packed = self._keys if type(self._keys) is PackedValues else None
        # `==` would take a day for its midnight, and one pass of a repeated hour for the other.
        cdef bint by_time = type(times) is Times and type(self._hash.family) is ByValue
        cdef bint in_place = packed is not None and keys.objects is None
        if in_place and keys.strings is not None:
            keys.strings.read(keys.first_string, count, starts, stops)
        for i in range(count):
            if not in_domain[i]:
                positions[i] = -1
                continue
            if in_place and not (keys.is_null and keys.is_null[i]):
                if keys.strings is not None:
                    is_equal = equals_string(
                        packed, positions[i], keys.strings.kind, <uint8_t*>starts[i],
                        stops[i] - starts[i],
                    )
                    if is_equal >= 0:
                        positions[i] = positions[i] if is_equal else -1
                        continue
                elif packed.ints and keys.is_signed:
                    if packed.ints[positions[i]] != <int64_t>keys.words[i]:
                        positions[i] = -1
                    continue
            key = keys.cell(i)
            if by_time and key is not None:
                if not is_same_time(value_at(self._keys, positions[i]), key):
                    positions[i] = -1
            elif not self.is_at(positions[i], key, words[i]):
                positions[i] = -1
        for i in range(count):
            hits[found] = positions[i]
            found += positions[i] >= 0
        fetch(values, hits, found)
        return 0

    cdef bint is_at(self, Py_ssize_t position, object key, uint64_t word) except -1:
        cdef uint64_t stored_word
        cdef Span span
        if type(self._keys) is PackedValues and (type(key) is str or type(key) is bytes):
            _owner = bytes_of(key, &span)
            kind = TEXT if type(key) is str else BYTES
            is_equal = equals_string(<PackedValues>self._keys, position, kind, span.data, span.size)
            if is_equal >= 0:
                return is_equal
        stored = value_at(self._keys, position)
        if PyObject_RichCompareBool(stored, key, Py_EQ):
            return True
        if isinstance(key, (str, int, bytes)):
            return False
        # `==` does not always know one time in two types or zones.
        may_be_same = try_hash(self._hash.function, stored, &stored_word) and stored_word == word
        return may_be_same and plain_time(stored) == plain_time(key)


cdef inline object value_at(object column, Py_ssize_t position):
    if type(column) is not PackedValues:
        return column[position]
    cdef const int64_t* ints = (<PackedValues>column).ints
    return ints[position] if ints else (<PackedValues>column).at(position)


cdef void fetch(object column, const int64_t* positions, size_t count) noexcept:
    cdef size_t i
    if type(column) is PackedValues:
        fetch_values(<PackedValues>column, positions, count)
    elif type(column) is list:
        for i in range(count):
            touch(PyList_GET_ITEM(column, positions[i]))
