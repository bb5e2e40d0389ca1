cimport cython
from libc.stdint cimport uint32_t

from unihash.tables._dict.entries cimport Entries, Item, take_out
from unihash.tables._dict.entry_index cimport EntryIndex, remove
from unihash.tables._dict.key_hasher cimport TableOptions


@cython.no_gc_clear
cdef class DictCore:
    cdef Entries entries
    cdef EntryIndex index  # None until the table is configured
    cdef TableOptions options  # None for the defaults of the class, until they are needed
    cdef object rehash_policy  # None until a key is misplaced
    cdef size_t expected  # the size after the batch under way, if all its keys are new; or 0

    cdef int configured(self) except -1
    cdef TableOptions own_options(self)
    cdef bint rebuild(self, TableOptions options, size_t capacity) except -1
    cdef int recover(self, object new_key) except -1
    cdef int empty_into(self, Entries discarded) except -1


cdef enum:
    # How often an operation starts again because other code changed the table under it.
    MAX_RESTARTS = 1000
    SCANNING = 0  # in place of a capacity, it asks `rebuild` for the index of a tiny table


cdef inline Item take(DictCore table, uint32_t entry) noexcept:
    """Removes an entry, and hands its references to the caller."""
    remove(table.index, entry)
    return take_out(table.entries, entry)
