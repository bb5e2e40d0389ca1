"""StrTable: str or bytes keys and int64 values, unboxed."""

from typing import Any

import numpy as np

from unihash._base.exports import exported
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.tables._cuckoo.strings import StringSlots
from unihash.tables._table import Items
from unihash.tables._unboxed.arena import Arena
from unihash.tables._unboxed.str_keys import StrKeyed
from unihash.tables._unboxed.table import UnboxedTable


@exported()
class StrTable(StrKeyed, UnboxedTable[Any]):  # type: ignore[misc]
    """A `Table` from str or bytes to int64, stored unboxed, with fast calls on whole columns.

    As in a dict, "a" and b"a" are different keys. The items are in no particular order. Operations
    take expected amortised time proportional to the length of the key.

    Args:
        items: The initial items, as a mapping or an iterable of pairs.
        family: Any family that accepts strings. None means `ByValue()`.
        seed: Selects the family's hash functions. With None, it comes from the operating system.
        capacity: The number of keys to reserve room for, at most 2**30.
    """

    _kind = "StrTable"
    _keyed = StrKeyed

    def __init__(
        self,
        items: Items[Any, int] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
    ) -> None:
        self._set_up(items, StringSlots, family, seed, capacity)

    def _saved_state(self) -> dict[str, Any]:
        array: Any = self._slot_array()
        if array.dead:  # a key that was removed must not reach the file
            array = array.trimmed()
        return {**self._saved_slots(array), "arena": array.arena.as_array()}

    def _restore(self, state: State) -> None:
        self._restore_slots(state, StringSlots, arena=Arena(state.array("arena", np.uint8)))
