from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash.families._tabulated cimport tabulate
from unihash.families._unbox cimport plain_word
from unihash.tables._schemes._scheme cimport NO_ENTRY
from unihash.tables._store cimport Store


cdef enum:
    FAILED = -2
    ABSENT = -1


cdef Py_ssize_t find_with_care(Store table, object key, uint32_t* code, bint storing) except FAILED
cdef Py_ssize_t find_equal(
    Store table, object key, int64_t word, uint32_t* code, uint32_t entry, uint64_t position
) except FAILED


cdef inline Py_ssize_t find(Store table, object key, uint32_t* code, bint storing) except FAILED:
    """The entry of `key`, or ABSENT. With `storing`, `code` is then the key's code.

    This is the short way for an int or a str under AnyKey, on which no Python code can run.
    """
    cdef uint64_t cursor = 0
    cdef int64_t word
    if table.layout is None or table.layout.hasher.tables == NULL or not plain_word(key, &word):
        return find_with_care(table, key, code, storing)
    cdef uint64_t lanes = tabulate(table.layout.hasher.tables, word)
    code[0], code[1] = lanes >> 32, <uint32_t>lanes
    cdef uint32_t entry = table.layout.scheme.next_match(code, &cursor)
    if entry != NO_ENTRY and table.entries.items[entry].key == <PyObject*>key:
        return entry
    if entry == NO_ENTRY and table.layout.overflow is None:
        return ABSENT
    return find_equal(table, key, word, code, entry, cursor)
