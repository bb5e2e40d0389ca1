from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.cpython cimport PyObject
from unihash._base.unbox cimport plain_word
from unihash._hashing.tabulated cimport tabulate
from unihash.tables._dict.core cimport DictCore
from unihash.tables._dict.key_hasher cimport split
from unihash.tables._dict.scheme cimport NO_ENTRY


cdef enum:
    FAILED = -2
    ABSENT = -1


cdef Py_ssize_t hash_and_find(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED
cdef Py_ssize_t find_equal(
    DictCore table, object key, uint32_t* hashes, bint storing, uint32_t entry, uint64_t cursor
) except FAILED
cdef Py_ssize_t find_carefully(
    DictCore table, object key, uint32_t* hashes, size_t hashed_by, bint storing
) except FAILED
cdef int index_flood(DictCore table, const uint32_t* hashes) except -1


cdef inline bint hash_plainly(DictCore table, object key, uint32_t* hashes) except -1:
    """Hashes an int or a str under AnyKey, for which no Python code runs. False for all else."""
    cdef int64_t word
    if table.index is None or table.index.hasher.any_key == NULL or not plain_word(key, &word):
        return False
    split(tabulate(table.index.hasher.any_key, word), hashes)
    return True


cdef inline Py_ssize_t find(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED:
    """The entry of `key`, or ABSENT. With `storing`, `hashes` then holds the key's hashes."""
    if hash_plainly(table, key, hashes):
        return find_hashed(table, key, hashes, storing)
    return hash_and_find(table, key, hashes, storing)


cdef inline Py_ssize_t find_hashed(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED:
    """As `find`, given the key's hashes by the table's present hasher."""
    cdef uint64_t cursor = 0
    cdef uint32_t entry = table.index.scheme.next_match(hashes, &cursor)
    if entry != NO_ENTRY and table.entries.items[entry].key == <PyObject*>key:
        return entry
    if entry == NO_ENTRY and table.index.overflow is None:
        return ABSENT
    return find_equal(table, key, hashes, storing, entry, cursor)
