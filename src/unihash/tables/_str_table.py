"""StrTable: str or bytes keys and int64 values, unboxed."""

from typing import Any

from unihash._base.exports import exported
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.tables._table import Items
from unihash.tables._unboxed.codecs import StringCodec
from unihash.tables._unboxed.table import UnboxedTable


@exported()
class StrTable(UnboxedTable[Any]):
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
    _codec = StringCodec()
    _has_int_keys = False
    _item_types = str | bytes, int

    def __init__(
        self,
        items: Items[Any, int] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
    ) -> None:
        self._configure(family, seed, capacity)
        self._store_initial(items)

    def _restore(self, state: State) -> None:
        self._restore_slots(state, "cuckoo")
