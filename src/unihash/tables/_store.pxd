cimport cython
from libc.stdint cimport uint32_t

from unihash.tables._entries cimport Entries, Item
from unihash.tables._layout cimport Layout


@cython.no_gc_clear
cdef class Store:
    cdef Entries entries
    cdef Layout layout  # None until the table is configured
    cdef object recovery

    cdef int configured(self) except -1
    cdef bint rebuild(self, object plan, size_t capacity) except -1
    cdef int make_room(self) except -1
    cdef int recover(self, object new_key) except -1
    cdef int empty_into(self, Entries discarded) except -1


cdef enum:
    # How often an operation starts again because other code changed the table under it.
    MAX_RESTARTS = 1000


cdef inline bint has_room(Store store) noexcept:
    cdef size_t used = store.entries.used
    return (
        store.entries.size < store.layout.capacity
        and used < store.entries.room
        and used < store.layout.codes.room
    )


cdef inline Item take(Store store, uint32_t entry) noexcept:
    """Removes an entry, and hands its references to the caller."""
    store.layout.remove(entry)
    return store.entries.take(entry)
