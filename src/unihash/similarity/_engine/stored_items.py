"""The ids and rows of an index, each in a slot that is handed out once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from unihash import IntTable
from unihash._base.arrays import Ints
from unihash._base.limits import check_memory
from unihash._storage.ids import INT64, Id, Ids
from unihash.similarity._engine.rows import REMOVED, Rows
from unihash.tables import ChainingTable


class StoredItems:
    """Slots are in the order of adding. A removal only marks its slot, so it costs O(1).

    `ids` and the rows' states are the truth. The table from id to slot is made from them on demand,
    so a change that fails half way just drops it.
    """

    def __init__(self, ids: Ids, rows: Rows) -> None:
        """The ids must be distinct, and no row REMOVED."""
        self.ids, self.rows = ids, rows
        self.used = self.size = len(ids)  # the slots handed out, and those not removed since
        self._slots: Any = None

    def present(self) -> tuple[Ids, Rows]:
        """The ids and rows that have not been removed. Later changes do not reach them."""
        if self.size < self.used:
            kept = self._kept()
            return self.ids[kept], self.rows.take(kept)
        return self.ids[: self.used], self.rows.first(self.used)

    def present_ids(self) -> Ids:
        return self.ids[self._kept()]

    def slot_of(self, id: Id) -> int | None:
        slot: int | None = self._slot_table().get(id)
        return slot

    def append(self, id: Id, row: Rows) -> bool:
        """The short way to add one row. It declines an id that is stored, or is of a new sort."""
        table, used = self._slot_table(), self.used
        fits = (type(id) is int and id in INT64) or self.ids.dtype.hasobject
        if not fits or id in table:
            return False
        if used == len(self.rows):
            self._grow(used + 1, row)
        self.ids[used] = id
        self.rows.put(used, row)
        self._change(lambda: table.__setitem__(id, used), None, used + 1)
        return True

    def stage(self, ids: Ids, rows: Rows) -> int:
        """Writes past the used slots, where nothing is seen yet. Returns the slot after them."""
        stop = self.used + len(ids)
        if stop > len(self.rows):
            self._grow(stop, rows)
        if ids.dtype.hasobject and not self.ids.dtype.hasobject:
            self._slots = None
            self.ids = self.ids.astype(object)
        self.ids[self.used : stop] = ids
        self.rows.put(self.used, rows)
        return stop

    def commit(self, stop: int) -> None:
        """Makes the staged slots count, in the place of all earlier ones with the same ids."""
        table, used = self._slot_table(), self.used
        ids, slots = self.ids[used:stop], np.arange(used, stop)

        def enter() -> None:
            _set_many(table, ids, slots)
            if len(table) < self.size + len(ids):  # then an id may also repeat within the batch
                self.rows.states[slots[_get_many(table, ids) != slots]] = REMOVED

        replaced = _get_many(table, ids) if self.size else slots[:0]
        self._change(enter, replaced[replaced >= 0], stop)

    def remove(self, id: Id) -> None:
        table = self._slot_table()
        self._change(lambda: table.pop(id), table[id], self.used)

    def remove_many(self, ids: Ids) -> None:
        table = self._slot_table()
        if ids.dtype.hasobject and not self.ids.dtype.hasobject:
            raise KeyError(next(id for id in ids if id not in table))
        slots = _get_many(table, ids)
        if (slots < 0).any():
            raise KeyError(ids.item(slots.argmin()))
        self._change(lambda: table.delete_many(ids), slots, self.used)

    def _grow(self, size: int, like: Rows) -> None:
        capacity = max(size, self.used + self.used // 8 + 8)
        check_memory("the index", 2 * capacity * (like.nbytes // len(like) + 8))
        grown = np.zeros(capacity, self.ids.dtype)
        grown[: self.used] = self.ids[: self.used]
        self.ids = grown
        self.rows = self.rows.grown(capacity)

    def _change(self, change_table: Callable[[], object], removed: Any, used: int) -> None:
        """Changes the table, marks the `removed` slots and updates the counts: all or nothing."""
        counts, former = (self.used, self.size), None
        if removed is not None:
            self.rows = self.rows.unpinned()
            former = self.rows.states[removed]
        try:
            change_table()
            if removed is not None:
                self.rows.states[removed] = REMOVED
            self.used, self.size = used, len(self._slots)
        except BaseException:
            self._slots, (self.used, self.size) = None, counts
            if former is not None:
                self.rows.states[removed] = former
            raise

    def has_distinct_ids(self) -> bool:
        return len(self._slot_table()) == self.size

    @property
    def nbytes(self) -> int:
        return self.ids.nbytes + self.rows.nbytes + int(self._slot_table().nbytes)

    def _kept(self) -> Ints:
        return np.flatnonzero(self.rows.states[: self.used] != REMOVED)

    def _slot_table(self) -> Any:
        if self._slots is None:
            kept = self._kept()
            table = ChainingTable() if self.ids.dtype.hasobject else IntTable()
            _set_many(table, self.ids[kept], kept)
            self._slots = table
        return self._slots


def _get_many(table: Any, ids: Ids) -> Ints:
    return np.asarray(table.get_many(ids, default=-1), np.int64)


def _set_many(table: Any, ids: Ids, slots: Ints) -> None:
    if not table:
        table.reserve(len(ids))
    table.set_many(ids, slots)
