"""Finds the entry of a key. The fast path is inline, in the .pxd."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from unihash._base.cpython cimport Py_EQ, PyObject, PyObject_RichCompareBool
from unihash._base.unbox cimport plainly_equal
from unihash.tables._dict.core cimport MAX_RESTARTS, DictCore
from unihash.tables._dict.entries cimport Entries
from unihash.tables._dict.entry_index cimport FEW_TWINS, EntryIndex, has_hashes, next_match
from unihash.tables._dict.key_hasher cimport try_key
from unihash.tables._dict.scheme cimport NO_ENTRY
from unihash.tables._dict.value_index cimport NO_DIGEST, OPAQUE, UNSEEN, ValueIndex


cdef inline bint is_flooded(EntryIndex index, const uint32_t* hashes) noexcept:
    """Whether entries with these hashes may be in the value index."""
    return index.by_value is not None and index.by_value.head(hashes)[0] != 0


cdef Py_ssize_t hash_and_find(
    DictCore table, object key, uint32_t* hashes, bint storing
) except FAILED:
    """As `find`, where the family or the key's `__hash__` may run Python code."""
    if table.index is None:
        table.configured()
    cdef size_t hashed_by = table.index.hasher.serial
    if not try_key(table.index.hasher, key, hashes, storing):
        return ABSENT
    if hashed_by == table.index.hasher.serial:
        return find_hashed(table, key, hashes, storing)
    return find_carefully(table, key, hashes, hashed_by, storing)


cdef Py_ssize_t find_equal(
    DictCore table, object key, uint32_t* hashes, bint storing, uint32_t entry, uint64_t cursor
) except FAILED:
    """Continues `find` after its first match was not the identical object."""
    while entry != NO_ENTRY:
        if plainly_equal(table.entries.items[entry].key, <PyObject*>key):
            return entry
        if has_hashes(table.index, entry, hashes):
            break
        entry = table.index.scheme.next_match(hashes, &cursor)
    if entry == NO_ENTRY and table.index.overflow is None:
        return ABSENT
    return find_carefully(table, key, hashes, table.index.hasher.serial, storing)


cdef Py_ssize_t find_carefully(
    DictCore table, object key, uint32_t* hashes, size_t hashed_by, bint storing
) except FAILED:
    """As `find`, where `__eq__` may run too. `hashes` are by the hasher of that serial."""
    cdef size_t version
    cdef Py_ssize_t entry
    for _ in range(MAX_RESTARTS):
        entry = search(table, key, hashes, &hashed_by, storing, &version)
        if version == table.entries.version:  # even dropping a local can run Python code
            return entry
    raise RuntimeError("the table keeps changing during a lookup")


cdef Py_ssize_t search(
    DictCore table, object key, uint32_t* hashes, size_t* hashed_by, bint storing, size_t* version
) except FAILED:
    """The answer of `find` as of `version`. It starts again where its calls change the table."""
    cdef Entries entries = table.entries
    cdef uint64_t[3] cursor
    cdef uint32_t entry
    cdef size_t twins
    cdef int64_t digest = NO_DIGEST
    cdef bint is_by_value, has_digest = False
    cdef dict unequal = None  # by id, so that no key is compared twice and the restarts end
    for _ in range(MAX_RESTARTS):
        if hashed_by[0] != table.index.hasher.serial:
            hashed_by[0] = table.index.hasher.serial
            if not try_key(table.index.hasher, key, hashes, storing):
                version[0] = entries.version
                return ABSENT
            has_digest = False
        if table.index.overflow is not None and hashed_by[0] == table.index.hasher.serial:
            index_flood(table, hashes)
        version[0], cursor[0], cursor[1], cursor[2] = entries.version, 0, 0, 0
        is_by_value, twins = False, 0
        while version[0] == entries.version and hashed_by[0] == table.index.hasher.serial:
            if is_by_value:
                entry = table.index.by_value.next_match(hashes, digest, cursor + 2)
            else:
                entry = next_match(table.index, hashes, cursor)
            if entry == NO_ENTRY:
                if is_by_value or not is_flooded(table.index, hashes):
                    if storing and twins >= FEW_TWINS and not table.index.scans:
                        table.index.limits_twins = table.index.hasher.scaled
                    return ABSENT
                if not has_digest:
                    digest = table.index.by_value.digest(key)
                is_by_value = has_digest = True
                continue
            if entries.items[entry].key == <PyObject*>key:
                return entry
            if not has_hashes(table.index, entry, hashes):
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
        created = ValueIndex(index.cache, index.scheme.entry_limit, index.hasher.options.seed)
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
        if has_hashes(index, entry, hashes):
            count += 1
            if found is not None:
                found.append(entry)
                found.append(<object>entries.items[entry].key)
    return count
