"""IntTable: int64 keys and values, unboxed."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

from unihash._base.exports import exported
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.tables._table import Items
from unihash.tables._unboxed.codecs import Int64Codec
from unihash.tables._unboxed.table import UnboxedTable


@exported()
class IntTable(UnboxedTable[int]):
    """A `Table` from int64 keys to int64 values, stored unboxed, with fast calls on whole arrays.

    The items are in no particular order. Operations take expected amortised O(1) time per key.

    Args:
        items: The initial items, as a mapping or an iterable of pairs.
        scheme: The collision scheme. A lookup reads at most two cache lines with "cuckoo", and at
            most 32 neighbouring slots with "hopscotch". With "linear" it probes until it reaches a
            free slot.
        family: Any family that accepts ints. None means `ByValue()`, which hashes them by simple
            tabulation.
        seed: Selects the family's hash functions. With None, it comes from the operating system.
        capacity: The number of keys to reserve room for, at most 2**30.
    """

    _kind = "IntTable"
    _codec = Int64Codec()
    _has_int_keys = True
    _item_types = int, int

    def __init__(
        self,
        items: Items[int, int] = (),
        /,
        *,
        scheme: str = "cuckoo",
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
    ) -> None:
        self._configure(family, seed, capacity, scheme)
        self._store_initial(items)

    @property
    def scheme(self) -> str:
        """The name of the collision scheme."""
        return self._slot_array().scheme

    def add_many(
        self, keys: Iterable[SupportsIndex], amounts: Iterable[SupportsIndex] | int = 1
    ) -> None:
        """Another name for `increment_many`."""
        self.increment_many(keys, amounts)

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"scheme": self.scheme}

    def _saved_state(self) -> dict[str, Any]:
        return {"scheme": self.scheme, **super()._saved_state()}

    def _restore(self, state: State) -> None:
        self._restore_slots(state, state.field("scheme", str))
