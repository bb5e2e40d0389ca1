"""IntTable: int64 keys and values, unboxed."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.tables._cuckoo.unboxed import CuckooSlots
from unihash.tables._hopscotch.unboxed import HopscotchSlots
from unihash.tables._linear.unboxed import LinearSlots
from unihash.tables._table import Items
from unihash.tables._unboxed.int_keys import IntKeyed
from unihash.tables._unboxed.slot_array import SlotArray
from unihash.tables._unboxed.table import UnboxedTable

_SCHEMES = {kind.scheme: kind for kind in (CuckooSlots, HopscotchSlots, LinearSlots)}


def _scheme_named(name: object) -> type[SlotArray]:
    if isinstance(name, str) and name in _SCHEMES:
        return _SCHEMES[name]
    error = ValueError if isinstance(name, str) else TypeError
    raise error(f"scheme must be one of {', '.join(map(repr, _SCHEMES))}, not {show(name)}")


@exported()
class IntTable(IntKeyed, UnboxedTable[int]):  # type: ignore[misc]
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
    _keyed = IntKeyed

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
        self._set_up(items, _scheme_named(scheme), family, seed, capacity)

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
        array = self._slot_array()
        return {"scheme": array.scheme, **self._saved_slots(array)}

    def _restore(self, state: State) -> None:
        self._restore_slots(state, _scheme_named(state.field("scheme", str)))
