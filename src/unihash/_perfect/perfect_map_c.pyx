# optimize: 2
"""The lookups of PerfectMap: the hash gives a position, and the key stored there confirms it."""

from types import GenericAlias

from unihash._base.everyday import plain_time

from libc.stdint cimport uint64_t

from unihash._base.cpython cimport Py_EQ, PyObject_RichCompareBool
from unihash._hashing.function cimport try_hash
from unihash._perfect.minimal_hash_c cimport PerfectLookup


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
        return self._values[position]

    def get(self, key, default=None):
        """The value of `key`, or else `default`."""
        cdef Py_ssize_t position = self.find(key)
        return default if position < 0 else self._values[position]

    cdef Py_ssize_t find(self, object key) except -2:
        cdef uint64_t word, stored_word
        if self._hash is None or not self._hash.size:
            return -1
        if not try_hash(self._hash.function, key, &word):
            return -1
        cdef Py_ssize_t position = self._hash.position(word)
        stored = self._keys[position]
        if PyObject_RichCompareBool(stored, key, Py_EQ):
            return position
        if isinstance(key, (str, int, bytes)):
            return -1
        # `==` does not always know one time in two types or zones.
        may_be_same = try_hash(self._hash.function, stored, &stored_word) and stored_word == word
        return position if may_be_same and plain_time(stored) == plain_time(key) else -1
