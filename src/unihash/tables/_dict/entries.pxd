cimport cython

from unihash._base.cpython cimport Py_INCREF, PyObject


cdef struct Item:
    PyObject* key  # NULL in a hole
    PyObject* value


@cython.final
cdef class Entries:
    cdef Item* items
    cdef size_t first, used  # all keys lie in range(first, used)
    cdef size_t size, room
    cdef size_t version  # changes whenever keys come, go or are laid out anew
    cdef object tracked  # unused, but Cython shows the collector only classes that hold an object

    cdef int set_room(self, size_t room) except -1
    cdef int copy_from(self, Entries source) except -1
    cdef void compact(self) noexcept
    cdef void swap(self, Entries other) noexcept


cdef inline void append(Entries entries, object key, object value) noexcept:
    """There must be room."""
    Py_INCREF(key)
    Py_INCREF(value)
    entries.items[entries.used] = Item(<PyObject*>key, <PyObject*>value)
    entries.used += 1
    entries.size += 1
    entries.version += 1


cdef inline Item take_out(Entries entries, size_t entry) noexcept:
    """Removes an entry, and hands its references to the caller."""
    cdef Item item = entries.items[entry]
    entries.items[entry] = Item(NULL, NULL)
    entries.size -= 1
    entries.version += 1
    if not entries.size:
        entries.first = entries.used = 0
        return item
    while entries.items[entries.used - 1].key == NULL:
        entries.used -= 1
    while entries.items[entries.first].key == NULL:
        entries.first += 1
    return item
