# optimize: 2
"""Finds the entry of a key. The fast path is inline, in the .pxd."""

from cpython.object cimport Py_EQ, PyObject, PyObject_RichCompareBool
from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.unbox cimport int64_of
from unihash.tables._dict.core cimport MAX_RESTARTS, DictCore
from unihash.tables._dict.entries cimport Entries
from unihash.tables._dict.entry_index cimport next_match, same_hashes
from unihash.tables._dict.key_hasher cimport KeyHasher
from unihash.tables._dict.scheme cimport NO_ENTRY, hashes_of


cdef extern from "Python.h":
    int PyUnicode_Compare(object left, object right) except? -1


cdef Py_ssize_t find_equal(
    DictCore table, object key, int64_t word, uint32_t* hashes, uint32_t entry, uint64_t position
) except FAILED:
    """Continues `find` after its first match was not the identical object."""
    cdef uint64_t[2] cursor = [position, 0]
    cdef PyObject* stored
    cdef int64_t number
    if entry == NO_ENTRY:
        entry = next_match(table.index, hashes, cursor)  # in the overflow area
    while entry != NO_ENTRY:
        stored = table.entries.items[entry].key
        if stored.ob_type != (<PyObject*>key).ob_type:
            if same_hashes(hashes, hashes_of(table.index.cache, entry), 2):
                return find_general(table, key, hashes, True)
        elif type(key) is str:
            if PyUnicode_Compare(<object>stored, key) == 0:
                return entry
        elif int64_of(<object>stored, &number) and number == word:
            return entry
        entry = next_match(table.index, hashes, cursor)
    return ABSENT


cdef Py_ssize_t find_general(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED:
    """As `find`, where Python code may run: a family, or a key's `__hash__` or `__eq__`."""
    cdef size_t version
    cdef Py_ssize_t entry
    table.configured()
    for _ in range(MAX_RESTARTS):
        entry = search(table, key, hashes, storing, &version)
        if version == table.entries.version:  # even dropping a local can run Python code
            return entry
    raise RuntimeError("the table keeps changing during a lookup")


cdef Py_ssize_t search(
    DictCore table, object key, uint32_t* hashes, bint storing, size_t* version
) except FAILED:
    """The answer of `find` as of `version`. It starts again where its calls change the table."""
    cdef Entries entries = table.entries
    cdef uint64_t[2] cursor
    cdef uint32_t entry
    cdef KeyHasher hasher = None
    cdef dict unequal = None  # by id, so that no key is compared twice and the restarts end
    for _ in range(MAX_RESTARTS):
        if hasher is not table.index.hasher:
            hasher = table.index.hasher
            try:
                hasher.hash_key(key, hashes)
            except (TypeError, ValueError) as error:
                if storing or not hasher.rejects(key, error):
                    raise
                version[0] = entries.version
                return ABSENT
        version[0], cursor[0], cursor[1] = entries.version, 0, 0
        while version[0] == entries.version and hasher is table.index.hasher:
            entry = next_match(table.index, hashes, cursor)
            if entry == NO_ENTRY:
                return ABSENT
            if entries.items[entry].key == <PyObject*>key:
                return entry
            if not same_hashes(hashes, hashes_of(table.index.cache, entry), hasher.width):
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
