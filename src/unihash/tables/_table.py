"""The Table interface: all of dict's surface that follows from five methods."""

from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_count, show
from unihash._base.exports import exported
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._inputs.errors import in_row
from unihash._inputs.pairs import iterable_of, pairs_of, read_items, read_keys
from unihash.families import AnyKey, HashFamily
from unihash.tables._dict.iteration import KEYS, VALUES
from unihash.tables._interop import mapping_schema
from unihash.tables._stats import TableStats
from unihash.tables._views import TableItems, TableKeys, TableValues, holds

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")
V = TypeVar("V")
T = TypeVar("T")
Items: TypeAlias = Mapping[K, V] | Iterable[tuple[K, V]]

NO_DEFAULT: Any = object()


class computed(Generic[T]):
    """A property that gives way to an instance's own attribute, which a subclass is free to set."""

    def __init__(self, method: Callable[[Any], T]) -> None:
        self._method, self.__doc__ = method, method.__doc__

    def __get__(self, instance: object, owner: object = None) -> T:
        return cast(T, self) if instance is None else self._method(instance)


@exported()
class Table(MutableMapping[K, V]):
    """The base class of the hash tables: a dict-like mapping that hashes with a `HashFamily`.

    To write your own table, subclass it and define `__getitem__`, `__setitem__`, `__delitem__`,
    `__iter__` and `__len__`, and optionally `stats` to report its probes. This constructor sets
    `family` and `seed`, calls `reserve` and stores the items; it leaves `max_load` to the subclass.
    Copying and unpickling call the subclass with the `family` and `seed` keywords.

    Args:
        items: The initial items, as a mapping or an iterable of pairs.
        family: The hash family. None means `AnyKey()`.
        seed: Selects the family's hash functions. With None, it comes from the operating system.
        capacity: The number of keys to reserve room for, at most 2**30.
        max_load: The load factor, in keys per slot, above which the table grows. It is from 0.01 to
            1 unless the table states another maximum. None means the table's default.
    """

    _family: HashFamily = AnyKey()
    _seed: int | None = None
    _item_types: tuple[Any, ...] = ()  # for pydantic, where they are fixed
    __get_pydantic_core_schema__ = classmethod(mapping_schema)

    def __init__(
        self,
        items: Items[K, V] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        max_load: float | None = None,
    ) -> None:
        self._family = check_family_argument(family, AnyKey())
        self._seed = resolve_seed(seed)
        self.reserve(check_count("capacity", capacity, MAX_TABLE_KEYS))
        self.update(items)

    @property
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._family

    @family.setter
    def family(self, family: HashFamily) -> None:
        self._family = family

    @property
    def seed(self) -> int | None:
        """The seed that was given, or drawn from the operating system."""
        return self._seed

    @seed.setter
    def seed(self, seed: int | None) -> None:
        self._seed = seed

    @computed
    def nbytes(self) -> int:
        """The table's memory in bytes, without the objects that it refers to; 0 if unknown."""
        return self.stats().nbytes

    def stats(self) -> TableStats:
        """Computes the table's load and probe statistics."""
        return TableStats(size=len(self))

    def reserve(self, n: int) -> None:
        """Reserves room for a total of `n` keys, if the table supports that."""
        check_count("n", n, MAX_TABLE_KEYS)

    def shrink(self) -> None:
        """Releases the memory that the current keys do not need, if the table supports that."""

    def check(self) -> None:
        """Checks the table's invariants, and raises `AssertionError` if one is broken."""
        keys = list(self)
        if len(keys) != len(self):
            raise AssertionError(f"len() is {len(self)}, but iteration gives {len(keys)} keys")
        for key in keys:
            if key not in self:
                raise AssertionError(f"the key {show(key)} is stored, but is not found")

    def _iterate(self, part: int, backwards: bool) -> Iterator[Any]:
        """The keys, values or items, for the views."""
        keys = reversed(list(self)) if backwards else iter(self)
        if part == KEYS:
            return keys
        return (self[key] if part == VALUES else (key, self[key]) for key in keys)

    def __reversed__(self) -> Iterator[K]:
        return self._iterate(KEYS, True)

    def keys(self) -> TableKeys[K]:
        """Returns a live, set-like view of the keys."""
        return TableKeys(self)

    def values(self) -> TableValues[V]:
        """Returns a live view of the values."""
        return TableValues(self)

    def items(self) -> TableItems[K, V]:
        """Returns a live, set-like view of the items."""
        return TableItems(self)

    def popitem(self) -> tuple[K, V]:
        """Removes and returns the last item."""
        for key in reversed(self):
            return key, self.pop(key)
        raise KeyError("popitem(): table is empty")

    def clear(self) -> None:
        """Removes all items."""
        for key in list(reversed(self)):
            del self[key]

    def update(self, items: Any = (), /, **named: V) -> None:
        """Stores the items of a mapping or an iterable of pairs, then the keyword arguments."""
        super().update(pairs_of(items), **named)

    def get_many(self, keys: Iterable[K], default: Any = NO_DEFAULT) -> list[V]:
        """Returns the values of a batch of keys, as a list or, if unboxed, as an array.

        A missing key gets `default`. If no default is given, it is treated as in `table[key]`,
        which normally raises `KeyError`.
        """
        get = self.__getitem__ if default is NO_DEFAULT else lambda key: self.get(key, default)
        return for_each_row(get, self._listed_keys(keys))

    def contains_many(self, keys: Iterable[K]) -> NDArray[np.bool_]:
        """Returns a bool array that tells whether each of `keys` is present."""
        return np.array(for_each_row(self.__contains__, self._listed_keys(keys)), np.bool_)

    def set_many(self, keys: Iterable[K], values: Iterable[V] | int) -> None:
        """Stores each key with its value. If a key is repeated, the last value wins.

        `values` may also be a single int, which is stored for every key.

        If the lengths differ, the call raises and changes nothing. In the built-in tables the same
        holds if a key is rejected, and in the unboxed ones for any error. Otherwise an error leaves
        the earlier pairs stored, as in `update`.
        """
        for_each_row(self.__setitem__, *self._listed_items(keys, values))

    def delete_many(self, keys: Iterable[K]) -> int:
        """Removes those of `keys` that are present, and returns how many were removed.

        In the built-in tables, an unhashable key raises before anything is removed. Any other error
        leaves the earlier keys removed, except in the unboxed tables.
        """

        def discard(key: K) -> bool:
            if is_stored := key in self:
                del self[key]
            return is_stored

        return sum(for_each_row(discard, self._listed_keys(keys)))

    def _listed_keys(self, keys: Any) -> list[Any]:
        """A batch as the keys of single calls."""
        return read_keys(keys, self._respell)

    def _listed_items(self, keys: Any, values: Any) -> tuple[list[Any], list[Any]]:
        return read_items(keys, values, self._respell)

    def _respell(self, keys: list[Any], times: Any) -> None:
        """Replaces those keys of a column of times that this table holds in another type."""

    def to_dict(self) -> dict[K, V]:
        """Returns the items as a plain dict, for `json`, pandas and other code that needs one."""
        return dict(self.items())

    def _columns(self) -> tuple[Any, Any]:
        """The keys and their values, in the containers that this table makes fastest."""
        return list(self), list(self.values())

    @classmethod
    def fromkeys(cls, keys: Iterable[K], value: Any = None, /, **options: Any) -> "Self":
        """Returns a table that maps each of `keys` to `value`. `options` go to the constructor."""
        table = cls(**options)
        for key in iterable_of(keys, "keys"):
            table[key] = value
        return table

    def _options(self) -> dict[str, Any]:
        """The keywords that make an empty table like this one."""
        return {"family": self.family, "seed": self.seed}

    @classmethod
    def _from_options(cls, options: dict[str, Any]) -> "Self":
        return cls(**options)

    def _empty_copy(self) -> "Self":
        return self._from_options(self._options())

    def __reduce__(self) -> tuple[Any, ...]:
        # Items are stored again one by one, as hash() may differ in the process that loads them.
        return _restore, (type(self), self._options()), None, None, iter(self.items())

    def copy(self) -> "Self":
        """Returns a shallow copy with the same class, family and options."""
        table = self._empty_copy()
        table.update(self)
        return table

    def __or__(self, other: Mapping[K, V]) -> "Self":
        if not isinstance(other, Mapping):
            return NotImplemented
        table = self.copy()
        table.update(other)
        return table

    def __ror__(self, other: Mapping[K, V]) -> "Self":
        if not isinstance(other, Mapping):
            return NotImplemented
        table = self._empty_copy()
        table.update(other)
        table.update(self)
        return table

    def __ior__(self, other: Items[K, V]) -> "Self":
        self.update(other)
        return self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        # Mapping's own would build a dict, and so fall to the keys that are bad for one.
        return len(self) == len(other) and all(holds(self, *item) for item in other.items())

    @recursive_repr()
    def __repr__(self) -> str:
        items = ", ".join(f"{key!r}: {value!r}" for key, value in list(self.items()))
        return f"{type(self).__name__}({{{items}}})"


def for_each_row(call: Callable[..., T], *columns: list[Any]) -> list[T]:
    """The answers of `call` for the rows of some columns. An error names its row."""
    answers: list[T] = []
    try:
        for arguments in zip(*columns, strict=True):
            answers.append(call(*arguments))
    except (TypeError, ValueError) as error:
        in_row(error, len(answers))
        raise
    return answers


def _restore(cls: Any, options: dict[str, Any]) -> Any:
    """Pickles name this function, so it must keep its name and place."""
    return cls._from_options(options)
