"""PerfectMap: a read-only mapping on a minimal perfect hash."""

import itertools
import reprlib
from collections.abc import ItemsView, Iterable, Iterator, Mapping, ValuesView
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.exports import exported
from unihash._hashing.errors import BrokenFamilyError
from unihash._inputs.pairs import read_pairs
from unihash._perfect.minimal_hash import MinimalPerfectHash
from unihash._perfect.perfect_map_c import PerfectEntries
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import PickleOnly, Saveable
from unihash._storage.state import State
from unihash._storage.values import PackedValues, pack_values, packed_in_order
from unihash.families import HashFamily

K = TypeVar("K")
V = TypeVar("V")
_Column = list[Any] | PackedValues

# Types whose objects may be given up for equal ones. A float key may not: NaN equals only itself.
_PACKED_KEYS: set[type] = {int, str, bytes}
_PACKED_VALUES: set[type] = _PACKED_KEYS | {float, bool, type(None)}
_SHOWN_ITEMS = 10


@exported()
class PerfectMap(Saveable, PerfectEntries[K, V], Mapping[K, V]):
    """A compact, read-only mapping built on a minimal perfect hash, in no particular order.

    A lookup hashes the key and compares it with the one key stored at that position, so unknown
    keys are rejected. If all keys are ints, str or bytes, they are packed into arrays instead of
    being kept as objects. So are the values, which may also be floats, bools or None.

    `save` supports None, bool, int, float, str, bytes, UUIDs, dates and times, paths, enum members,
    IP addresses, and tuples, lists and dicts of those. For other keys and values, use pickle.

    Args:
        items: A mapping or an iterable of pairs, with at most 2**32 - 1 keys. A repeated key raises
            `ValueError`.
        family: The family that hashes the keys to 64 bits. None means `ByValue()`.
        seed: Selects the family's hash function. With None, it comes from the operating system.
    """

    __slots__ = ("__weakref__",)
    _kind = "PerfectMap"
    _may_hold_originals = True

    def __init__(
        self,
        items: Mapping[K, V] | Iterable[tuple[K, V]],
        *,
        family: HashFamily | None = None,
        seed: int | None = 0,
    ) -> None:
        keys, values = read_pairs(items)
        values = values if isinstance(values, list) else values.tolist()
        self._build(keys.tolist(), values, family, seed)

    def _build(
        self, keys: list[Any], values: list[Any], family: HashFamily | None, seed: int | None
    ) -> None:
        perfect_hash = MinimalPerfectHash(keys, family=family, seed=seed)
        order = np.full(len(keys), -1)
        order[perfect_hash.many(keys)] = np.arange(len(keys))
        if (order < 0).any():
            raise BrokenFamilyError(
                f"{type(family).__name__} returned two different hashes for one key"
            )
        self._adopt(
            perfect_hash,
            _arranged(keys, order, _PACKED_KEYS),
            _arranged(values, order, _PACKED_VALUES),
        )

    @property
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._hash.family

    @property
    def seed(self) -> int:
        """The seed. The same seed, family and keys give the same iteration order."""
        return self._hash.seed

    def values(self) -> ValuesView[V]:
        """Returns a view of the values, in the order of the keys."""
        return _Values(self)

    def items(self) -> ItemsView[K, V]:
        """Returns a view of the (key, value) pairs, in the order of the keys."""
        return _Items(self)

    def __copy__(self) -> "PerfectMap[K, V]":
        twin = type(self).__new__(type(self))
        twin._adopt(self._hash, self._keys, self._values)
        if hasattr(self, "__dict__"):
            vars(twin).update(vars(self))
        return twin

    def __sizeof__(self) -> int:
        columns = self._keys, self._values
        sizes = (c.nbytes if isinstance(c, PackedValues) else c.__sizeof__() for c in columns)
        return object.__sizeof__(self) + self._hash.nbytes + sum(sizes)

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        items = itertools.islice(self.items(), _SHOWN_ITEMS)
        shown = [f"{key!r}: {value!r}" for key, value in items]
        rest = ", ..." if len(self) > _SHOWN_ITEMS else ""
        return f"{type(self).__name__}({{{', '.join(shown)}{rest}}})"

    def _saved_state(self) -> dict[str, Any]:
        hash_state = self._hash._saved_state()
        try:
            if isinstance(hash_state["family"], PickleOnly):
                raise TypeError(hash_state["family"].reason)
            return {"hash": hash_state, "keys": _pack(self._keys), "values": _pack(self._values)}
        except TypeError as error:
            # Built again when unpickled, so it does not matter if the keys then hash differently.
            return {
                "items": PickleOnly((list(self._keys), list(self._values)), str(error)),
                "family": describe_family(self.family, rehashed=True),
                "seed": self.seed,
            }

    def _restore(self, state: State) -> None:
        if items := state.pickled("items"):
            self._build(items[0], items[1], restore_family(state), state.field("seed", int))
            return
        perfect_hash = MinimalPerfectHash.__new__(MinimalPerfectHash)
        perfect_hash._restore(state.part("hash"))
        keys, values = _unpack(state.part("keys")), _unpack(state.part("values"))
        self._adopt(perfect_hash, keys, values)


class _Values(ValuesView[V]):
    __slots__ = ()
    _mapping: PerfectMap[Any, V]

    def __iter__(self) -> Iterator[V]:
        return iter(self._mapping._values)


class _Items(ItemsView[K, V]):
    __slots__ = ()
    _mapping: PerfectMap[K, V]

    def __iter__(self) -> Iterator[tuple[K, V]]:
        return zip(self._mapping._keys, self._mapping._values, strict=True)


def _arranged(column: list[Any], order: NDArray[Any], packed_types: set[type]) -> _Column:
    if set(map(type, column)) <= packed_types:
        return packed_in_order(column, order)
    return [column[i] for i in order.tolist()]


def _pack(column: _Column) -> dict[str, Any]:
    if isinstance(column, PackedValues):
        return {"objects": False, **column.entry()}
    try:
        return {"objects": True, **pack_values(column)}
    except TypeError as error:
        raise TypeError(f"{error}. Use pickle instead") from None


def _unpack(state: State) -> _Column:
    column = PackedValues(state)
    return column.tolist() if state.field("objects", bool) and not state.mapped else column
