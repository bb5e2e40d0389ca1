"""The ids and rows of an index, each in a slot that is handed out once."""

from typing import Any

import numpy as np

from unihash._checks import check_memory
from unihash.similarity._directory import Ints
from unihash.similarity._ids import Id, Ids
from unihash.similarity._rows import REMOVED, Rows
from unihash.tables import ChainingTable
from unihash.tables._int_table import IntTable


class Entries:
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

    def stage(self, ids: Ids, rows: Rows) -> int:
        """Writes past the used slots, where nothing is seen yet. Returns the slot after them."""
        stop = self.used + len(ids)
        if stop > len(self.rows):
            capacity = max(stop, self.used + self.used // 8 + 8)
            check_memory("the index", 2 * capacity * (rows.nbytes // len(rows) + 8))
            grown = np.zeros(capacity, self.ids.dtype)
            grown[: self.used] = self.ids[: self.used]
            self.ids = grown
            self.rows = self.rows.grown(capacity)
        if ids.dtype.hasobject and not self.ids.dtype.hasobject:
            self._slots = None
            self.ids = self.ids.astype(object)
        self.ids[self.used : stop] = ids
        self.rows.put(self.used, rows)
        return stop

    def commit(self, stop: int) -> None:
        """Makes the staged slots count, in the place of all earlier ones with the same ids."""
        used, size, states = self.used, self.size, self.rows.states
        table, ids, slots = self._slot_table(), self.ids[used:stop], np.arange(used, stop)
        replaced = _get_many(table, ids) if size else slots[:0]
        replaced = replaced[replaced >= 0]
        former = states[replaced]
        try:
            _set_many(table, ids, slots)
            states[replaced] = REMOVED
            if len(table) < size + len(ids):  # then an id may also repeat within the batch
                states[slots[_get_many(table, ids) != slots]] = REMOVED
            self.used, self.size = stop, len(table)
        except BaseException:
            self.used, self.size, self._slots, states[replaced] = used, size, None, former
            raise

    def remove(self, id: Id) -> None:
        table, size, states = self._slot_table(), self.size, self.rows.states
        slot = table[id]
        former = states[slot]
        try:
            del table[id]
            states[slot], self.size = REMOVED, size - 1
        except BaseException:
            self.size, self._slots, states[slot] = size, None, former
            raise

    def has_distinct_ids(self) -> bool:
        return len(self._slot_table()) == self.size

    @property
    def nbytes(self) -> int:
        table_bytes: int = self._slot_table().stats().nbytes
        return self.ids.nbytes + self.rows.nbytes + table_bytes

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
    if isinstance(table, IntTable):
        return table.get_many(ids, default=-1)
    return np.array([table.get(id, -1) for id in ids.tolist()], np.int64)


def _set_many(table: Any, ids: Ids, slots: Ints) -> None:
    if not table:
        table.reserve(len(ids))
    if isinstance(table, IntTable):
        table.set_many(ids, slots)
    else:
        table.update(zip(ids.tolist(), slots.tolist(), strict=True))
