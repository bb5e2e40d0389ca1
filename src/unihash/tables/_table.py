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
    """A dict whose keys are placed by a `HashFamily`.

    family: None means `AnyKey()`.
    seed: picks the members of the family. With None, one is drawn from the operating system.
    capacity: the number of keys to make room for at once.
    max_load: the keys per slot beyond which the table grows. None means the scheme's own.

    A subclass in plain Python defines `__getitem__`, `__setitem__`, `__delitem__`, `__iter__` and
    `__len__`, and `stats` to report its probes. This constructor sets `family` and `seed`, then
    stores the items. Copies and pickles call the subclass with the family and the seed.
    """

    _family: HashFamily = AnyKey()
    _seed: int | None = None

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
        """The family that places the keys."""
        return self._family

    @family.setter
    def family(self, family: HashFamily) -> None:
        self._family = family

    @property
    def seed(self) -> int | None:
        """The seed that was given or drawn. With it, the same steps give the same layout."""
        return self._seed

    @seed.setter
    def seed(self, seed: int | None) -> None:
        self._seed = seed

    @computed
    def nbytes(self) -> int:
        """The table's own memory, without the objects that it holds; 0 if it does not know."""
        return self.stats().nbytes

    def stats(self) -> TableStats:
        """Load and probe statistics, computed now."""
        return TableStats(size=len(self))

    def reserve(self, n: int) -> None:
        """Makes room for `n` keys in all. A table that cannot do so ahead of time ignores it."""
        check_count("n", n, MAX_TABLE_KEYS)

    def shrink(self) -> None:
        """Gives back the memory that the keys do not need, if the table can."""

    def check(self) -> None:
        """Raises `AssertionError` where an invariant is broken."""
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
        """A live, set-like view of the keys."""
        return TableKeys(self)

    def values(self) -> TableValues[V]:
        """A live view of the values."""
        return TableValues(self)

    def items(self) -> TableItems[K, V]:
        """A live, set-like view of the items."""
        return TableItems(self)

    def popitem(self) -> tuple[K, V]:
        """Removes and returns the last item."""
        for key in reversed(self):
            return key, self.pop(key)
        raise KeyError("popitem(): table is empty")

    def update(self, items: Any = (), /, **named: V) -> None:
        """Stores the items of a mapping or an iterable of pairs, then the keywords."""
        super().update(pairs_of(items), **named)

    def get_many(self, keys: Iterable[K], default: Any = NO_DEFAULT) -> list[V]:
        """`table[key]` for each of `keys`; or, with a `default`, `table.get(key, default)`."""
        get = self.__getitem__ if default is NO_DEFAULT else lambda key: self.get(key, default)
        return _for_each(get, read_keys(keys))

    def contains_many(self, keys: Iterable[K]) -> NDArray[np.bool_]:
        """Whether each of `keys` is stored, as a bool array."""
        return np.array(_for_each(self.__contains__, read_keys(keys)), np.bool_)

    def set_many(self, keys: Iterable[K], values: Iterable[V] | int) -> None:
        """Stores each key with its value, or all with one int. Of repeated keys the last wins.

        Unequal lengths change nothing, and in the built-in tables nor does a key that is refused.
        Any other error leaves the pairs before it stored, as `update` does.
        """
        _for_each(self.__setitem__, *read_items(keys, values))

    def delete_many(self, keys: Iterable[K]) -> int:
        """Removes those of `keys` that are stored, and returns how many that was.

        In the built-in tables an unhashable key changes nothing. Any other error leaves the keys
        before it removed.
        """

        def discard(key: K) -> bool:
            if is_stored := key in self:
                del self[key]
            return is_stored

        return sum(_for_each(discard, read_keys(keys)))

    def to_dict(self) -> dict[K, V]:
        """The items in a plain dict, for `json`, pandas and other code that takes no other."""
        return dict(self.items())

    def _columns(self) -> tuple[Any, Any]:
        """The keys and their values, in the containers that this table makes fastest."""
        return list(self), list(self.values())

    @classmethod
    def fromkeys(cls, keys: Iterable[K], value: Any = None, /, **options: Any) -> "Self":
        """A table that maps each of `keys` to `value`. The options go to the constructor."""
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

    def _subclass_state(self) -> Any:
        """What a copy needs beside the options and the items, in the form of pickle's state."""
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        # Items are stored again one by one, as hash() may differ in the process that loads them.
        return (
            _restore,
            (type(self), self._options()),
            self._subclass_state(),
            None,
            iter(self.items()),
        )

    def copy(self) -> "Self":
        """A shallow copy with the same class, family and options."""
        table = self._from_options(self._options())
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
        table = self._from_options(self._options())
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


def _for_each(call: Callable[..., T], *columns: list[Any]) -> list[T]:
    answers: list[T] = []
    try:
        for arguments in zip(*columns, strict=True):
            answers.append(call(*arguments))
    except (TypeError, ValueError) as error:
        in_row(error, len(answers))
        raise
    return answers


def _restore(cls: type[Table[K, V]], options: dict[str, Any]) -> Table[K, V]:
    """Pickles name this function, so it must keep its name and place."""
    return cls._from_options(options)
