from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash.families._unbox cimport int64_of
from unihash.tables._layout cimport next_match, same_code
from unihash.tables._schemes._scheme cimport NO_ENTRY, code_of
from unihash.tables._store cimport Store


cdef extern from "Python.h":
    int PyUnicode_Compare(object left, object right) except? -1


cdef enum:
    FAILED = -2
    ABSENT = -1


cdef Py_ssize_t find_with_care(Store table, object key, uint32_t* code, bint storing) except FAILED


cdef inline Py_ssize_t find(Store table, object key, uint32_t* code, bint storing) except FAILED:
    """The entry of `key`, or ABSENT. With `storing`, `code` is then the key's code.

    This settles the common cases, in which no Python code can run.
    """
    cdef uint64_t[2] cursor = [0, 0]
    cdef uint64_t word
    cdef uint32_t entry
    cdef int64_t other, number = 0
    cdef PyObject* stored
    if table.layout is None or table.layout.hasher.sole is None:
        return find_with_care(table, key, code, storing)
    if not (type(key) is str or (type(key) is int and int64_of(key, &number))):
        return find_with_care(table, key, code, storing)
    word = table.layout.hasher.sole.hash_key(key)
    code[0], code[1] = word >> 32, <uint32_t>word
    while True:
        entry = next_match(table.layout, code, cursor)
        if entry == NO_ENTRY:
            return ABSENT
        stored = table.entries.items[entry].key
        if stored == <PyObject*>key:
            return entry
        if stored.ob_type != (<PyObject*>key).ob_type:
            if same_code(code, code_of(table.layout.codes, entry), 2):
                return find_with_care(table, key, code, storing)
        elif type(key) is str:
            if PyUnicode_Compare(<object>stored, key) == 0:
                return entry
        elif int64_of(<object>stored, &other) and other == number:
            return entry
