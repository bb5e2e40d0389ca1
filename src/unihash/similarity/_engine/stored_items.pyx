"""The ids and rows of an index, each in a slot that is handed out once."""

import numpy as np

from unihash import IntTable
from unihash._base.limits import check_memory
from unihash.tables import ChainingTable

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow

from unihash.similarity._engine.rows cimport REMOVED, Rows


@cython.final
cdef class StoredItems:
    """Slots are in the order of adding. A removal only marks its slot, so it costs O(1).

    `ids` and the rows' states are the truth. The table from id to slot is made from them on demand,
    so a change that fails half way just drops it.
    """

    def __init__(self, ids, Rows rows):
        """The ids must be distinct, and no row REMOVED."""
        self.ids, self.rows = ids, rows
        self.used = self.size = len(ids)

    def present(self):
        """The ids and rows that have not been removed. Later changes do not reach them."""
        if self.size < self.used:
            kept = self._kept()
            return self.ids[kept], self.rows.take(kept)
        return self.ids[: self.used], self.rows.first(self.used)

    def present_ids(self):
        return self.ids[self._kept()]

    def slot_of(self, id):
        return self.slot_table().get(id)

    cdef bint append(self, object id, Rows row) except -1:
        """The short way to add one row. It declines an id that is stored, or is of a new sort."""
        table = self.slot_table()
        if type(table) is IntTable and not _fits_int64(id):
            return False
        if <size_t>self.used == self.rows.count:
            self._grow(self.used + self.used // 4 + 1)
        self.ids[self.used] = id
        self.rows.put(self.used, row)
        if table.setdefault(id, self.used) != self.used:
            return False
        self.used, self.size = self.used + 1, self.size + 1
        return True

    def stage(self, ids, Rows rows):
        """Writes past the used slots, where nothing is seen yet. Returns the slot after them."""
        stop = self.used + len(ids)
        if stop > len(self.rows):
            self._grow(stop)
        if ids.dtype.hasobject and not self.ids.dtype.hasobject:
            self.table = None
            self.ids = self.ids.astype(object)
        self.ids[self.used : stop] = ids
        self.rows.put(self.used, rows)
        return stop

    def commit(self, Py_ssize_t stop):
        """Makes the staged slots count, in the place of all earlier ones with the same ids."""
        table, used = self.slot_table(), self.used
        ids, slots = self.ids[used:stop], np.arange(used, stop)

        def enter():
            _set_many(table, ids, slots)
            if len(table) < self.size + len(ids):  # then an id may also repeat within the batch
                self.rows.states[slots[_get_many(table, ids) != slots]] = REMOVED

        replaced = _get_many(table, ids) if self.size else slots[:0]
        self._change(enter, replaced[replaced >= 0], stop)

    def remove(self, id):
        table = self.slot_table()
        self._change(lambda: table.pop(id), table[id], self.used)

    def remove_many(self, ids):
        table = self.slot_table()
        if ids.dtype.hasobject and not self.ids.dtype.hasobject:
            raise KeyError(next(id for id in ids if id not in table))
        slots = _get_many(table, ids)
        if (slots < 0).any():
            raise KeyError(ids.item(slots.argmin()))
        self._change(lambda: table.delete_many(ids), slots, self.used)

    def _grow(self, Py_ssize_t size):
        capacity = max(size, self.used + self.used // 8 + 8)
        row_bytes = self.rows.point_bytes + 4 * self.rows.code_words + 9
        check_memory("the index", 2 * capacity * row_bytes)
        grown = np.zeros(capacity, self.ids.dtype)
        grown[: self.used] = self.ids[: self.used]
        self.ids = grown
        self.rows = self.rows.grown(capacity)

    def _change(self, change_table, removed, Py_ssize_t used):
        """Changes the table, marks the `removed` slots and updates the counts: all or nothing."""
        self.rows = self.rows.unpinned()
        former = self.rows.states[removed]
        try:
            change_table()
            self.rows.states[removed] = REMOVED
            self.used, self.size = used, len(self.table)
        except BaseException:
            self.table, self.rows.states[removed] = None, former
            raise

    def has_distinct_ids(self):
        return len(self.slot_table()) == self.size

    @property
    def nbytes(self):
        return self.ids.nbytes + self.rows.nbytes + int(self.slot_table().nbytes)

    def _kept(self):
        return np.flatnonzero(self.rows.states[: self.used] != REMOVED)

    cdef object slot_table(self):
        if self.table is None:
            kept = self._kept()
            table = ChainingTable() if self.ids.dtype.hasobject else IntTable()
            _set_many(table, self.ids[kept], kept)
            self.table = table
        return self.table


cdef inline bint _fits_int64(object id) except -1:
    cdef int overflows = type(id) is not int
    if not overflows:
        PyLong_AsLongLongAndOverflow(id, &overflows)
    return not overflows


def _get_many(table, ids):
    return np.asarray(table.get_many(ids, default=-1), np.int64)


def _set_many(table, ids, slots):
    if not table:
        table.reserve(len(ids))
    table.set_many(ids, slots)
