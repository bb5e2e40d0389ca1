# optimize: 2
"""Finds the entry of a key. The fast path is inline, in the .pxd."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.cpython cimport Py_EQ, PyObject, PyObject_RichCompareBool
from unihash._base.unbox cimport int64_of
from unihash.tables._dict.core cimport MAX_RESTARTS, DictCore
from unihash.tables._dict.entries cimport Entries
from unihash.tables._dict.entry_index cimport FEW_TWINS, EntryIndex, next_match, same_hashes
from unihash.tables._dict.key_hasher cimport KeyHasher
from unihash.tables._dict.scheme cimport NO_ENTRY, hashes_of
from unihash.tables._dict.value_index cimport NO_DIGEST, OPAQUE, UNSEEN, ValueIndex


cdef extern from "Python.h":
    int PyUnicode_Compare(object left, object right) except? -1


cdef inline bint is_flooded(EntryIndex index, const uint32_t* hashes) noexcept:
    """Whether entries with these hashes may be in the value index."""
    return index.by_value is not None and index.by_value.head(hashes)[0] != 0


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
    return find_general(table, key, hashes, True) if is_flooded(table.index, hashes) else ABSENT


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
    cdef uint64_t[3] cursor
    cdef uint32_t entry
    cdef size_t twins
    cdef int64_t digest = NO_DIGEST
    cdef bint is_by_value, has_digest = False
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
            has_digest = False
        if table.index.overflow is not None:
            index_flood(table, hashes)
        version[0], cursor[0], cursor[1], cursor[2] = entries.version, 0, 0, 0
        is_by_value, twins = False, 0
        while version[0] == entries.version and hasher is table.index.hasher:
            if is_by_value:
                entry = table.index.by_value.next_match(hashes, digest, cursor + 2)
            else:
                entry = next_match(table.index, hashes, cursor)
            if entry == NO_ENTRY:
                if is_by_value or not is_flooded(table.index, hashes):
                    table.index.limits_twins |= storing and twins >= FEW_TWINS and hasher.scaled
                    return ABSENT
                if not has_digest:
                    digest = table.index.by_value.digest(key)
                is_by_value = has_digest = True
                continue
            if entries.items[entry].key == <PyObject*>key:
                return entry
            if not same_hashes(hashes, hashes_of(table.index.cache, entry), hasher.width):
                continue
            stored, twins = <object>entries.items[entry].key, twins + 1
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


cdef int index_flood(DictCore table, const uint32_t* hashes) except -1:
    """Moves the overflow area's entries with these hashes to the value index, if they are many.

    A lookup that is under way still meets them: an unlinked node keeps its successor, and the value
    index is searched last.
    """
    cdef EntryIndex index = table.index
    cdef Entries entries = table.entries
    cdef int64_t digest
    cdef uint32_t entry
    if unseen_twins(index, hashes, entries, None) <= FEW_TWINS:
        return 0
    if index.by_value is None:
        created = ValueIndex(index.cache, index.scheme.entry_limit, index.hasher.config.seed)
        if index.by_value is None:  # or another thread was faster
            index.by_value = created
    found = []
    if table.index is index:
        unseen_twins(index, hashes, entries, found)
    for i in range(0, len(found), 2):
        entry, key = found[i], found[i + 1]
        digest = index.by_value.digest(key)
        if table.index is not index:
            break
        if entry < entries.used and entries.items[entry].key == <PyObject*>key:
            if digest == NO_DIGEST and index.by_value.states[entry] == UNSEEN:
                index.by_value.states[entry] = OPAQUE
            elif digest != NO_DIGEST and index.overflow.remove(entry):
                index.by_value.insert(entry, <uint32_t>digest)
    return 0


cdef Py_ssize_t unseen_twins(
    EntryIndex index, const uint32_t* hashes, Entries entries, list found
) except -1:
    """Counts them, and appends each one's number and key to `found`. That starts no collection."""
    cdef uint64_t cursor = 0
    cdef Py_ssize_t count = 0
    cdef uint32_t entry
    while (entry := index.overflow.next_match(hashes, &cursor)) != NO_ENTRY:
        if index.by_value is not None and index.by_value.states[entry] != UNSEEN:
            continue
        if same_hashes(hashes, hashes_of(index.cache, entry), index.cache.width):
            count += 1
            if found is not None:
                found.append(entry)
                found.append(<object>entries.items[entry].key)
    return count
