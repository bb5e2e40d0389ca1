"""The keys and values of a table, numbered in the order of their insertion."""

cimport cython

from unihash._base.cpython cimport (
    Py_INCREF,
    Py_XDECREF,
    PyObject,
    PyTypeObject,
    inquiry,
    traverseproc,
    visitproc,
)
from unihash._base.machine cimport release, resize


@cython.final
cdef class Entries:
    """An array that owns its references. A removal leaves a hole until the next `compact`."""

    def __dealloc__(self):
        cdef size_t i
        cdef Item* items = self.items
        for i in range(self.first, self.used):
            Py_XDECREF(items[i].key)
            Py_XDECREF(items[i].value)
        release(items)

    cdef int set_room(self, size_t room) except -1:
        room = max(room, self.used, <size_t>1)
        items = <Item*>resize(self.items, room * sizeof(Item))
        if items == NULL:
            raise MemoryError(f"no memory for {room:,} entries")
        self.items, self.room = items, room
        return 0

    cdef int copy_from(self, Entries source) except -1:
        """Takes the items of `source` under the same numbers. It must be empty."""
        cdef size_t i
        cdef Item item
        if source.used:
            self.set_room(source.used)
        cdef Item* items = self.items
        cdef const Item* given = source.items
        for i in range(source.used):
            item = items[i] = given[i]
            if item.key != NULL:
                Py_INCREF(<object>item.key)
                Py_INCREF(<object>item.value)
        self.first, self.used, self.size = source.first, source.used, source.size
        return 0

    cdef void compact(self) noexcept:
        cdef size_t i, kept = 0
        if self.size < self.used:
            for i in range(self.first, self.used):
                self.items[kept] = self.items[i]
                kept += self.items[i].key != NULL
            self.first, self.used = 0, kept
        self.version += 1

    cdef void swap(self, Entries other) noexcept:
        self.items, other.items = other.items, self.items
        self.first, other.first = other.first, self.first
        self.used, other.used = other.used, self.used
        self.size, other.size = other.size, self.size
        self.room, other.room = other.room, self.room
        self.version += 1
        other.version += 1


# Cython's own slots for the cycle collector know nothing of objects in C arrays.

cdef int traverse(PyObject* entries, visitproc visit, void* argument) noexcept:
    cdef Item* items = (<Entries>entries).items
    cdef size_t i
    cdef int stop
    for i in range((<Entries>entries).first, (<Entries>entries).used):
        if items[i].key != NULL:
            stop = visit(items[i].key, argument) or visit(items[i].value, argument)
            if stop:
                return stop
    return traverse_fields(entries, visit, argument)


cdef int break_cycles(Entries entries) noexcept:
    """Puts None everywhere, which keeps every number that a scheme holds valid."""
    cdef Item item
    cdef size_t i = 0
    while i < entries.used:
        item = entries.items[i]
        if item.key != NULL:
            Py_INCREF(None)
            Py_INCREF(None)
            entries.items[i] = Item(<PyObject*>None, <PyObject*>None)
            Py_XDECREF(item.key)
            Py_XDECREF(item.value)
        i += 1
    return 0


cdef traverseproc traverse_fields = (<PyTypeObject*>Entries).tp_traverse
(<PyTypeObject*>Entries).tp_traverse = <traverseproc>traverse
(<PyTypeObject*>Entries).tp_clear = <inquiry>break_cycles
