"""Finds a key's entry where that runs Python code: a family, or a key's `__hash__` or `__eq__`."""

from cpython.object cimport Py_EQ, PyObject, PyObject_RichCompareBool
from libc.stdint cimport uint32_t, uint64_t

from unihash.tables._entries cimport Entries
from unihash.tables._hasher cimport Hasher
from unihash.tables._layout cimport next_match, same_code
from unihash.tables._schemes._scheme cimport NO_ENTRY, code_of
from unihash.tables._store cimport MAX_RESTARTS, Store


cdef Py_ssize_t find_with_care(Store table, object key, uint32_t* code, bint storing) except FAILED:
    """As `find`, for any key and family."""
    cdef size_t version
    cdef Py_ssize_t entry
    table.configured()
    for _ in range(MAX_RESTARTS):
        entry = search(table, key, code, storing, &version)
        if version == table.entries.version:  # even dropping a local can run Python code
            return entry
    raise RuntimeError("the table keeps changing during a lookup")


cdef Py_ssize_t search(
    Store table, object key, uint32_t* code, bint storing, size_t* version
) except FAILED:
    """The answer of `find` as of `version`. It starts again where its calls change the table."""
    cdef Entries entries = table.entries
    cdef uint64_t[2] cursor
    cdef uint32_t entry
    cdef Hasher hasher = None
    cdef dict unequal = None  # by id, so that no key is compared twice and the restarts end
    for _ in range(MAX_RESTARTS):
        if hasher is not table.layout.hasher:
            hasher = table.layout.hasher
            try:
                hasher.encode(key, code)
            except (TypeError, ValueError) as error:
                if storing or not hasher.rejects(key, error):
                    raise
                version[0] = entries.version
                return ABSENT
        version[0], cursor[0], cursor[1] = entries.version, 0, 0
        while version[0] == entries.version and hasher is table.layout.hasher:
            entry = next_match(table.layout, code, cursor)
            if entry == NO_ENTRY:
                return ABSENT
            if entries.items[entry].key == <PyObject*>key:
                return entry
            if not same_code(code, code_of(table.layout.codes, entry), hasher.width):
                continue
            stored = <object>entries.items[entry].key
            if unequal is None or id(stored) not in unequal:
                if not PyObject_RichCompareBool(stored, key, Py_EQ):
                    if version[0] != entries.version:
                        unequal = unequal or {}
                        unequal[id(stored)] = stored
                elif entry < entries.used and entries.items[entry].key == <PyObject*>stored:
                    version[0] = entries.version
                    return entry
            stored = None
    raise RuntimeError("the table keeps changing during a lookup")
