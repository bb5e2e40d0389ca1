cimport cython
from libc.stdint cimport uint32_t

from unihash.tables._dict.entries cimport Entries, Item
from unihash.tables._dict.entry_index cimport EntryIndex


@cython.no_gc_clear
cdef class DictCore:
    cdef Entries entries
    cdef EntryIndex index  # None until the table is configured
    cdef object rehash_policy

    cdef int configured(self) except -1
    cdef bint rebuild(self, object config, size_t capacity) except -1
    cdef int make_room(self) except -1
    cdef int recover(self, object new_key) except -1
    cdef int empty_into(self, Entries discarded) except -1


cdef enum:
    # How often an operation starts again because other code changed the table under it.
    MAX_RESTARTS = 1000


cdef inline bint has_room(DictCore table) noexcept:
    cdef size_t used = table.entries.used
    return (
        table.entries.size < table.index.capacity
        and used < table.entries.room
        and used < table.index.cache.room
    )


cdef inline Item take(DictCore table, uint32_t entry) noexcept:
    """Removes an entry, and hands its references to the caller."""
    table.index.remove(entry)
    return table.entries.take(entry)
