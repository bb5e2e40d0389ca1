from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.cpython cimport PyObject
from unihash._base.unbox cimport plain_word
from unihash._hashing.tabulated cimport tabulate
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.scheme cimport NO_ENTRY


cdef enum:
    FAILED = -2
    ABSENT = -1


cdef Py_ssize_t find_general(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED
cdef int index_flood(DictCore table, const uint32_t* hashes) except -1
cdef Py_ssize_t find_equal(
    DictCore table, object key, int64_t word, uint32_t* hashes, uint32_t entry, uint64_t position
) except FAILED


cdef inline Py_ssize_t find(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED:
    """The entry of `key`, or ABSENT. With `storing`, `hashes` then holds the key's hashes.

    This is the fast path for an int or a str under AnyKey, on which no Python code can run.
    """
    cdef uint64_t cursor = 0
    cdef int64_t word = 0
    if table.index is None or table.index.hasher.tables == NULL or not plain_word(key, &word):
        return find_general(table, key, hashes, storing)
    cdef uint64_t full_hash = tabulate(table.index.hasher.tables, word)
    hashes[0], hashes[1] = full_hash >> 32, <uint32_t>full_hash
    cdef uint32_t entry = table.index.scheme.next_match(hashes, &cursor)
    if entry != NO_ENTRY and table.entries.items[entry].key == <PyObject*>key:
        return entry
    if entry == NO_ENTRY and table.index.overflow is None:
        return ABSENT
    return find_equal(table, key, word, hashes, entry, cursor)
