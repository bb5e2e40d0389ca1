"""Live views of a table, as dict has them."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from reprlib import recursive_repr
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from unihash.tables._dict.iteration import ITEMS, KEYS, VALUES, CompiledView

K = TypeVar("K")
V = TypeVar("V")
T = TypeVar("T")

ABSENT: Any = object()


class _View(CompiledView, Generic[T]):
    __slots__ = ()
    _mapping: Any
    _part: int

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """The table, read-only."""
        return MappingProxyType(self._mapping)

    if TYPE_CHECKING:

        def __iter__(self) -> Iterator[T]: ...
        def __reversed__(self) -> Iterator[T]: ...

    @recursive_repr()
    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self)!r})"


class TableKeys(_View[K], KeysView[K]):
    __slots__ = ()
    _part = KEYS


class TableValues(_View[V], ValuesView[V]):
    __slots__ = ()
    _part = VALUES

    def __contains__(self, value: object) -> bool:
        return any(stored is value or stored == value for stored in self)


class TableItems(_View[tuple[K, V]], ItemsView[K, V]):
    __slots__ = ()
    _part = ITEMS

    def __contains__(self, item: object) -> bool:
        return isinstance(item, tuple) and len(item) == 2 and holds(self._mapping, *item)

    def __xor__(self, other: Any) -> set[Any]:
        if not isinstance(other, ItemsView):
            return super().__xor__(other)
        # Shared items are dropped before any is hashed, so their values may be unhashable.
        return {item for item in self if item not in other} | {
            item for item in other if item not in self
        }


def holds(mapping: Mapping[Any, Any], key: object, value: object) -> bool:
    """Whether `mapping` has this item. It never calls `__missing__`."""
    stored = mapping.get(key, ABSENT)
    return stored is not ABSENT and (stored is value or bool(stored == value))
